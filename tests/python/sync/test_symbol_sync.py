# SPDX-License-Identifier: GPL-3.0-or-later
"""The synchroniser, on signals made from the analytic pulse."""
import functools

import modem
import numpy as np
import pmt
import pytest
from flowgraph import Output, Tag, run, source_of, uhd_time
from gnuradio import blocks, digital, farrow, gr
from gnuradio.farrow import design
from reference import assert_close, in_pieces, noise, sum_at, whole

each_detector = pytest.mark.parametrize("detector", modem.DETECTORS)


def receive(x, period, *arguments, **keywords):
    make = farrow.kernel.symbol_sync_cc if np.iscomplexobj(x) else farrow.kernel.symbol_sync_ff
    return whole(make(period, *arguments, details=True, **keywords), x)


@functools.cache
def qpsk(count=3000, period=4.0008, start=1.3):
    sent = modem.symbols("QPSK", count)
    return sent, modem.signal(sent, period, start)


def assert_tracks(y, period, start, limit=0.1):
    number, late = modem.timing_errors(y["time"], period, start)
    assert (np.diff(number) == 1).all()
    assert np.abs(late).max() < limit
    return number


@pytest.mark.parametrize("nominal", [2, 2.31, 4, 9.77])
@pytest.mark.parametrize("modulation", modem.MODULATIONS)
def test_it_loses_under_a_tenth_of_a_decibel(modulation, nominal):
    # Counting errors to 0.1 dB takes a million symbols. So this takes what the same strobes give
    # without the noise, and works out the error rate that the noise then causes.
    period, snr_db = nominal * 1.0002, modem.snr_for(modulation, 1e-3)
    sent = modem.symbols(modulation, 12_000)
    clean = modem.signal(sent, period, 0.9)
    x = modem.with_noise(clean, period, snr_db)
    y = receive(x, nominal, 0.005)[2000:-20]
    number = assert_tracks(y, period, 0.9, 0.2)
    exact = modem.signal_at(sent, (y["time"] - 0.9) / period, pulse=modem.raised_cosine)
    assert np.mean(np.abs(exact - sent[number])**2) < 10**(-snr_db / 10) * (10**0.008 - 1)
    noise_power = np.mean(np.abs(y["symbol"] - exact)**2)
    assert 10 * np.log10(noise_power) == pytest.approx(-snr_db, abs=0.15)
    assert modem.error_rate(modulation, sent[number], y["symbol"]) < 2e-3


@pytest.mark.parametrize("period", [2, 2.31, 9.77, 256])
@pytest.mark.parametrize("rolloff", [0.1, 0.35, 1])
def test_the_matched_filter_leaves_the_symbols_at_the_inputs_scale(period, rolloff):
    sent = modem.symbols("16-QAM", 200)
    y = receive(7 * modem.signal(sent, period, rolloff=rolloff, reach=60), period, 0, rolloff)
    assert y["time"][:200] == pytest.approx(np.arange(200) * period)
    assert np.std(y["symbol"][40:160] / 7 - sent[40:160]) < 10**(-42 / 20)


@pytest.mark.parametrize("kind", ["cc", "ff"])
def test_a_given_filter_follows_the_defining_sum(every_back_end, kind):
    rng = np.random.default_rng(0)
    for period, stretch, segments in [(2, 1, 6), (2.31, 1, 7), (9.77, 2, 3), (100.1, 1, 4)]:
        rough = design.root_raised_cosine(segments, 5, 0.5).coefficients
        h = farrow.poly_filter(rough + 0.02 * rng.standard_normal(rough.shape), stretch)
        x = noise(int(200 * period), kind=kind)
        y = receive(x, period, 0.02, filter=h, outputs_per_symbol=2)[64:]  # off the joints
        assert_close(y["symbol"], sum_at(x, y["time"], h.coefficients, period * stretch))


@pytest.mark.parametrize("spec", [None, farrow.filter_spec(0.3, attenuation_db=90, ripple_db=0.01)])
def test_with_no_rolloff_it_only_interpolates(spec):
    sent = modem.symbols("BPSK", 3000).real
    x = modem.signal(sent, 2.5005, 0.7, pulse=modem.raised_cosine)
    y = receive(x, 2.5, 0.01, 0, filter=spec)[600:-20]
    assert_tracks(y, 2.5005, 0.7)
    assert_close(y["symbol"], modem.signal_at(sent, (y["time"] - 0.7) / 2.5005,
                                              pulse=modem.raised_cosine), 2e-3)


def noise_bandwidth(modulation, loop_bw, amplitude=1, rolloff=0.35, **keywords):
    return modem.noise_bandwidth(
        lambda x, period: receive(amplitude * x, period, loop_bw, rolloff, **keywords)["time"],
        modulation, loop_bw, rolloff)


@pytest.mark.parametrize("amplitude", [0.001, 1, 1000])
@each_detector
def test_loop_bw_is_the_noise_bandwidth(detector, amplitude):
    measured = noise_bandwidth("QPSK", 0.01, amplitude, detector=detector)
    assert measured == pytest.approx(0.01, rel=0.15)


@pytest.mark.parametrize("modulation, loop_bw, keywords", [
    ("QPSK", 0.04, {"damping": 0.5}), ("QPSK", 0.01, {"damping": 4}),
    ("QPSK", 0.01, {"rolloff": 0.8}), ("16-QAM", 0.004, {}),
    ("QPSK", 0.01, {"filter": design.root_raised_cosine(10, 5, 0.35)}),
    ("BPSK", 0.01, {"detector": "mueller_muller"}),
    ("BPSK", 0.01, {"detector": "sign_times_slope"}),
    ("16-QAM", 0.004, {"detector": "zero_crossing",
                       "constellation": digital.constellation_16qam()})])
def test_loop_bw_holds_at_other_settings(modulation, loop_bw, keywords):
    assert noise_bandwidth(modulation, loop_bw, **keywords) == pytest.approx(loop_bw, rel=0.2)


@pytest.mark.parametrize("real", [False, True])
@each_detector
def test_the_error_is_how_late_the_strobe_is(every_back_end, detector, real):
    sent = modem.symbols("BPSK", 1500).real if real else modem.symbols("QPSK", 1500)
    early, late = [receive(modem.signal(sent, 2.5, start), 2.5, 0, detector=detector)["error"]
                   for start in [0.1, -0.1]]
    assert np.mean(late - early) == pytest.approx(0.08, rel=0.1)


@each_detector
def test_it_does_not_depend_on_the_calls(detector):
    x = modem.with_noise(qpsk()[1], 4, 12)
    kernel = farrow.kernel.symbol_sync_cc(4, detector=detector, normalize=True, details=True)
    expected = whole(kernel, x)
    for sizes in [[1, 2, 3], [61, 1000]]:
        assert np.array_equal(in_pieces(kernel, x, sizes), expected)


def test_normalize_and_two_outputs_per_symbol():
    one = receive(qpsk()[1], 4)
    two = receive(qpsk()[1] * 1e-6, 4, normalize=True, outputs_per_symbol=2)
    assert_close(two["symbol"][::2][1000:-9], one["symbol"][1000:-9], 0.02)
    assert_close(two["time"][1::2], two["time"][::2] + two["period"][::2] / 2, 1e-9)


def test_the_optional_ports_and_the_lock_tags():
    x = np.concatenate([qpsk()[1], noise(8000), qpsk()[1], np.zeros(400)])
    top, block, sinks = gr.top_block(), farrow.symbol_sync_cc(4), []
    top.connect(source_of(x, [Tag(6000, "mark", 1)]), block)
    block.set_max_noutput_items(7)
    outputs = [Output(top, block, port) for port in range(3)]
    sinks.append(blocks.vector_sink_b(8))
    top.connect((block, 3), sinks[0])
    top.run()
    expected = receive(x, 4)
    for output, name in zip(outputs, ["symbol", "error", "period"]):
        assert np.array_equal(output.data, expected[name])
        assert output.tags("mark")[0].offset == np.argmin(np.abs(expected["time"] - 6000))
    assert np.array_equal(np.frombuffer(bytes(sinks[0].data())), expected["time"])
    assert np.mean(expected["period"][1000:2900]) == pytest.approx(4.0008, abs=1e-4)
    locks = outputs[0].tags("farrow_lock")
    assert [t.value for t in locks] == [True, False, True, False]
    for tag, (low, high) in zip(locks, [(0, 700), (3000, 4200), (5000, 6000), (8000, 8100)]):
        assert low < tag.offset < high


def test_the_time_is_good_for_ranging():
    late = modem.timing_errors(receive(qpsk(20_000)[1], 4, 0.002)["time"][4000:], 4.0008, 1.3)[1]
    assert abs(late.mean()) < 3e-4 and late.std() < 2e-3


@pytest.mark.parametrize("period, rolloff", [(2, 0.35), (4, 0)])
@pytest.mark.parametrize("kind", ["cc", "ff"])
def test_noise_never_looks_locked(kind, period, rolloff):
    block = getattr(farrow, "symbol_sync_" + kind)(period, 0.01, rolloff)
    assert run(block, noise(600_000, kind=kind)).tags() == []


@pytest.mark.parametrize("call", [1, None])
@pytest.mark.parametrize("key", ["time_est", "clock_est", "both"])
def test_bursts_start_locked(key, call):
    period = 4 if key == "time_est" else 4.04
    sent, starts = modem.symbols("QPSK", 60), [200.3, 701.9, 1206.6, 1703.2]
    x = sum(modem.signal_at(sent, (np.arange(2100) - start) / period) for start in starts)
    tags = []
    for start in starts:
        n = round(start)
        if key != "time_est":
            tags.append(Tag(n, "clock_est", (start - n, period)))
        if key != "clock_est":
            tags.append(Tag(n, "time_est", start - n))
    output = run(farrow.symbol_sync_cc(4, 0.005), modem.with_noise(x, 4, 50), tags, call)
    marks = output.tags("time_est") or output.tags("clock_est")
    assert len(marks) == 4 and output.tags("farrow_lock")[0][:3:2] == (marks[0].offset, True)
    for mark in marks:
        assert np.abs(output.data[mark.offset:mark.offset + 60] - sent).max() < 0.15


def test_it_follows_gnu_radios_correlator():
    sent = modem.symbols("QPSK", 200)
    x = modem.signal_at(sent, (np.arange(30_000) - 1002) / 4)
    top, block = gr.top_block(), farrow.symbol_sync_cc(4, 0.002)
    preamble = modem.signal(sent[:64], 4)
    top.connect(source_of(x), digital.corr_est_cc(preamble, 4, 1, 0.8), block)
    output = Output(top, block)
    top.run()
    (mark,) = output.tags("time_est")
    assert np.abs(output.data[mark.offset:mark.offset + 200] - sent).max() < 0.15


def test_bad_timing_tags_warn_and_dense_ones_do_not_stall_it(log):
    bad = [("time_est", 1.5), ("time_est", "now"), ("time_est", (0, 4)), ("time_est", np.nan),
           ("clock_est", 0.5), ("clock_est", (0, 40)), ("clock_est", (0, "4"))]
    x = qpsk()[1]
    output = run(farrow.symbol_sync_cc(4), x, [Tag(99, key, value) for key, value in bad])
    assert np.array_equal(output.data, receive(x, 4)["symbol"])
    assert len(log()) == len(bad)
    tags = [Tag(n, "time_est", (-1.0)**n) for n in range(1000)]
    output = run(farrow.symbol_sync_cc(4), x[:1000], tags)
    assert 150 < len(output.data) < 400 and len(output.tags("time_est")) == 1000


def test_rx_time_is_that_of_the_symbol():
    tags = [Tag(0, "rx_rate", 8000.0), Tag(9001, "rx_time", uhd_time(7, 0.5))]
    output = run(farrow.symbol_sync_cc(4), qpsk()[1], tags)
    assert output.tags("rx_rate")[0].value == 2000
    symbol_at = 1.3 + round((9001 - 1.3) / 4.0008) * 4.0008
    assert output.tags("rx_time")[0].value == (
        7, pytest.approx(0.5 + (symbol_at - 9001) / 8000, abs=0.1 / 8000))


@pytest.mark.parametrize("trouble", ["noise", "silence", "nan", "inf", "huge", "tone", "louder",
                                     "softer"])
@each_detector
def test_it_comes_back_by_itself(detector, trouble):
    sent, x = qpsk(6000 if trouble == "tone" else 3500)  # the tone locks it, 1.9% fast
    gap = {"noise": noise(1_000_000), "silence": np.zeros(40_001), "nan": np.full(999, np.nan),
           "inf": np.full(3, np.inf), "huge": 1e30 * noise(50),
           "tone": np.cos(0.8 * np.arange(100_000))}.get(trouble, np.zeros(2))
    level = {"louder": 1e5, "softer": 1e-5}.get(trouble, 1)
    kernel = farrow.kernel.symbol_sync_cc(4, detector=detector, normalize=True, details=True)
    y = kernel.process(np.concatenate([x, gap, level * x]))
    assert np.isfinite(y["error"]).all() and kernel.locked()
    y = y[-2500:-20]
    number = assert_tracks(y, 4.0008, 1.3 + len(x) + len(gap), 0.15)
    assert np.std(y["symbol"] - sent[number]) < 0.1


@pytest.mark.parametrize("size", [2, 3, 5, 10, 30, 1000])
@each_detector
def test_it_holds_through_impulses_and_steps(detector, size):
    sent, x = qpsk(12_000)
    places = np.arange(4000, 44_000, 1003)
    struck = x.copy()
    struck[places] += 4 * size * np.exp(1j * places)
    y = receive(struck, 4, detector=detector, normalize=True)[800:-20]
    number = assert_tracks(y, 4.0008, 1.3, 0.25)
    clear = np.abs(y["time"][:, None] - places).min(axis=1) > 60
    assert np.sqrt(np.mean(np.abs(y["symbol"] - sent[number])[clear]**2)) < 0.1
    louder = np.where(np.searchsorted(places, np.arange(len(x))) % 2, size, 1)
    assert_tracks(receive(x * louder, 4, detector=detector)[800:-20], 4.0008, 1.3, 0.3)


@pytest.mark.parametrize("rolloff, loop_bw",
                         [(0.2, 0.01), (0.25, 0.01), (0.2, 0.005), (0.35, 0.04)])
@pytest.mark.parametrize("detector", [d for d in modem.DETECTORS if d != "mueller_muller"])
def test_it_settles_on_a_preamble(detector, rolloff, loop_bw):
    x = modem.signal((-1.0)**np.arange(1500), 4, 1.3, rolloff=rolloff, reach=30)
    y = receive(modem.with_noise(x, 4, 20), 4, loop_bw, rolloff, detector=detector)
    assert_tracks(y[400:-40], 4, 1.3, 0.06)


@pytest.mark.parametrize("loop_bw", [0.001, 0.003, 0.01])
def test_it_pulls_in_as_far_as_the_manual_says(loop_bw):
    period, count = 2 * (1 + 1.5 * loop_bw), int(60 / loop_bw)
    y = receive(qpsk(count, period)[1], 2, loop_bw)
    assert_tracks(y[-count // 4:-20], period, 1.3)


def test_max_deviation_bounds_the_period():
    x = qpsk(6000, 4.04)[1]
    assert_tracks(receive(x, 4)[3000:-20], 4.04, 1.3)
    assert receive(x, 4, max_deviation=0.001)["period"].max() == pytest.approx(4.004, abs=1e-4)


@pytest.mark.parametrize("call", [1, None])
def test_a_command_applies_at_its_symbol(call):
    x, kernel = qpsk()[1], farrow.kernel.symbol_sync_cc(4, 0, details=True)
    head = kernel.process(x[:4001])
    kernel.set_loop_bw(0.2)
    kernel.set_damping(2)
    expected = np.concatenate([head, whole(kernel, x[4001:])])
    assert np.flatnonzero(expected["time"] != 4 * np.arange(len(expected)))[0] == 1001
    tags = [Tag(4001, "farrow_cmd", pmt.to_pmt({"loop_bw": 0.2, "damping": 2}))]
    assert np.array_equal(run(farrow.symbol_sync_cc(4, 0), x, tags, call).data, expected["symbol"])


@pytest.mark.parametrize("call", [1, None])
@pytest.mark.parametrize("period", [3.95, 4.05])
def test_a_packet_has_the_length_that_its_tag_promises(period, call):
    x = qpsk(1000, period)[1]
    tags = [tag for start in [0, len(x)] for tag in [
        Tag(start, "len", len(x)), Tag(start, "clock_est", (1.0, period)),
        Tag(start + len(x) - 1, "end", 0)]]
    output = run(farrow.symbol_sync_cc(4, length_tag_key="len"), np.tile(x, 2), tags, call)
    length = int(np.ceil(len(x) / 4))
    assert [t[:3] for t in output.tags("len")] == [(0, "len", length), (length, "len", length)]
    assert np.array_equal(output.data[:length], output.data[length:])
    assert np.abs(output.data[9:980] - qpsk(1000, period)[0][9:980]).max() < 0.3
    assert output.tags("end")[0].offset == min(length - 1, 999)


@pytest.mark.parametrize("arguments, keywords, message", [
    ((1,), {}, "samples_per_symbol is 1, but must be from 1.1 to 8192"),
    ((np.nan,), {}, "samples_per_symbol is nan"), ((4, -0.1), {}, "loop_bw is -0.1"),
    ((4, 0.01, 1.1), {}, "rolloff is 1.1"), ((4, 0.01, np.nan), {}, "rolloff is nan"),
    ((4,), {"detector": "gardener"}, "detector is 'gardener', but must be one of 'gardner', "),
    ((4,), {"constellation": [1, 1]}, "constellation is one point"),
    ((4,), {"constellation": [1, np.nan]}, "constellation's power is nan"),
    ((4,), {"constellation": []}, "constellation is empty"),
    ((4,), {"constellation": digital.constellation_qpsk()}, "constellation is complex"),
    ((4,), {"outputs_per_symbol": 17}, "outputs_per_symbol is 17"),
    ((4,), {"pulse_rolloff": 0}, "pulse_rolloff is 0"),
    ((4,), {"filter": farrow.filter_spec()}, "rolloff is 0.35, but must be 0 with a filter_spec"),
    ((4,), {"filter": farrow.poly_filter([[0.0]])}, "detector's gain with this filter")])
def test_bad_arguments(arguments, keywords, message):
    with pytest.raises(ValueError, match=message):
        farrow.symbol_sync_ff(*arguments, **keywords)


@pytest.mark.parametrize("module", [farrow, farrow.kernel])
def test_setters_refuse_bad_values(module):
    sync = module.symbol_sync_cc(4)
    for name, kept, bad in [("loop_bw", 0.01, 0.21), ("damping", 1, 0), ("max_deviation", 0.02, 1)]:
        for value in [bad, -1, np.nan, np.inf]:
            with pytest.raises(ValueError, match=f"{name} is"):
                getattr(sync, "set_" + name)(value)
            assert getattr(sync, name)() == kept
