# SPDX-License-Identifier: GPL-3.0-or-later
import modem
import numpy as np
import pytest
from drawing import Drawing, one_block, top_block
from gnuradio import filter
from scipy import signal

PHASES = "firdes.root_raised_cosine({}, 32, 1 / 4, 0.35, 11 * 4 * 32)"
GARDNER = dict(ted_type="digital.TED_GARDNER", sps=4, loop_bw=0.02)


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("kind, fields", [
    ("digital_symbol_sync_xx", dict(GARDNER, type="cc")),
    ("digital_symbol_sync_xx", dict(type="ff", sps=4, loop_bw=0.02)),
    ("digital_symbol_sync_xx",
     dict(GARDNER, type="cc", resamp_type="digital.IR_PFB_MF", nfilters=32,
          pfb_mf_taps=PHASES.format(32))),
    ("digital_pfb_clock_sync_xxx", dict(type="ccf", sps=4, loop_bw=0.06, taps=PHASES.format(32))),
    ("digital_pfb_clock_sync_xxx", dict(type="fff", sps=4, loop_bw=0.03, taps=PHASES.format(64))),
    ("digital_clock_recovery_mm_xx", dict(type="float", omega=4)),
    ("digital_clock_recovery_mm_xx", dict(type="complex", omega=4))])
def test_the_symbols_have_the_same_size_and_no_more_noise(kind, fields, seed):
    is_real = fields["type"].startswith("f")
    x = modem.with_noise(modem.signal(modem.symbols("BPSK", 6000, seed), 4.002), 4, 12, seed)
    if "taps" not in "".join(fields):
        x = np.convolve(x, filter.firdes.root_raised_cosine(1, 4, 1, 0.35, 45))
    upgraded = one_block(kind, x.real if is_real else x + 0j, "float" if is_real else "complex",
                         **fields).upgrade()
    assert upgraded.kind("it") == "farrow_symbol_sync" and "assumes" in upgraded.report
    before, after = (np.abs(y[2000:5500].real) for y in upgraded.both())
    assert after.mean() == pytest.approx(before.mean(), rel=0.05)
    assert after.std() / after.mean() < 1.03 * before.std() / before.mean()


def test_a_slider_still_widens_the_loop():
    drawing = one_block("digital_symbol_sync_xx", [0j], **{**GARDNER, "loop_bw": "knob"}, type="cc")
    drawing.slider("knob", 0.05, 0, 2)
    top = top_block(drawing.upgrade().new)
    found = []
    for value in 0.05, 0.1, 2:
        top.set_knob(value)
        found.append(top.it.loop_bw())
    assert found == pytest.approx([0.01, 0.02, 0.2])


@pytest.mark.parametrize("reader, stays", [("blocks_null_sink", False), ("blocks_file_sink", True)])
def test_the_error_port_may_only_be_looked_at(reader, stays):
    drawing = one_block("digital_symbol_sync_xx", tones := np.ones(400, complex), **GARDNER,
                        type="cc")
    for port in 1, 2, 3:
        drawing.join(("it", port), drawing.add(f"reader{port}", reader, type="float", file="out"))
    upgraded = drawing.upgrade()
    assert ("reader1 reads its port 1" in upgraded.report) == stays
    assert len(upgraded.both()[1]) == pytest.approx(len(tones) / 4, abs=6)


@pytest.mark.parametrize("fields, reason", [
    (dict(ted_type="digital.TED_MENGALI_AND_DANDREA_GMSK"), "for MSK"),
    (dict(resamp_type="digital.IR_PFB_MF", pfb_mf_taps="firdes.low_pass(1, 1, .1, .1)"), "no root"),
    (dict(resamp_type="digital.IR_PFB_MF", pfb_mf_taps=PHASES.format(1)), "for 1 samples a symbol"),
    (dict(sps=1.01), "samples_per_symbol")])
def test_what_ours_would_not_do_alike_stays(fields, reason):
    report = one_block("digital_symbol_sync_xx", [0j], **{**GARDNER, **fields}).upgrade().report
    assert "stays" in report and reason in report


@pytest.mark.parametrize("period, mark", [(2, 34), (4, 23), (4, 43), (8, 5)])
def test_a_correlation_estimators_tags_stay_on_their_symbol(period, mark):
    rng = np.random.default_rng(3)
    word = rng.choice([-1.0, 1.0], 64)
    packets = [np.concatenate([word, rng.choice([-1.0, 1.0], 200), np.zeros(100)])
               for _ in range(9)]
    x = modem.signal(np.concatenate([np.zeros(100), *packets]), period) + 0j
    drawing = Drawing()
    drawing.join(
        drawing.source(modem.with_noise(x, period, 25)),
        drawing.add("marker", "digital_corr_est_cc", sps=period, mark_delay=mark, threshold=0.8,
                    symbols=np.round(modem.signal(word, period).real, 3).tolist()),
        drawing.add("it", "digital_pfb_clock_sync_xxx", type="ccf", sps=period, loop_bw=0.015,
                    taps=f"firdes.root_raised_cosine(32, 32, 1 / {period}, 0.35, {352 * period})"),
        drawing.sink())
    upgraded = drawing.upgrade()
    assert upgraded.kind("it") == "farrow_symbol_sync"
    starts = []
    for path in upgraded.old, upgraded.new:
        top = top_block(path)
        top.run()
        found = np.correlate(np.sign(np.real(top.sink.data())), word, "valid")
        marks = np.array([tag.offset for tag in top.sink.tags() if str(tag.key) == "phase_est"])
        starts.append([mark - start for start in np.flatnonzero(found > 60)
                       for mark in marks if abs(mark - start) < 40])
    assert len(starts[1]) == 9 and set(starts[1]) == {round(np.median(starts[0]))}


@pytest.mark.parametrize("seed", [1, 2])
def test_no_fewer_short_bursts_of_fsk_with_clocks_that_are_off(seed):
    rng = np.random.default_rng(seed)
    packets, parts = rng.integers(0, 2, (100, 64), np.uint8), []
    for bits in packets:
        symbols, period = np.r_[[1, 0] * 8, bits] * 2.0 - 1, 8 * rng.uniform(0.99, 1.01)
        burst = symbols[(np.arange(int(80 * period)) / period).astype(int)]
        parts += [0.05 * rng.standard_normal(rng.integers(2000, 4000)),
                  burst + 0.25 * rng.standard_normal(len(burst))]
    x = np.convolve(np.concatenate(parts), filter.firdes.low_pass(1, 48e3, 4e3, 2e3))
    upgraded = one_block("digital_clock_recovery_mm_xx", x, "float", type="float", omega=8,
                         omega_relative_limit=0.02).upgrade()
    before, after = (sum(bits.tobytes() in (y > 0).tobytes() for bits in packets)
                     for y in upgraded.both())
    assert after >= before > 70


def test_packets_from_a_clock_as_far_off_as_in_gnu_radios_own_example():
    packets = np.random.default_rng(0).integers(0, 2, (40, 60), np.uint8)
    symbols = np.concatenate([np.r_[np.r_[[1, 1, 0, 1, 0, 1, 0, 1] * 12, bits] * 2.0 - 1,
                                    np.zeros(128)] for bits in packets])
    x = np.convolve(signal.resample_poly(np.repeat(symbols, 14), 10, 21), np.ones(7) / 7)
    upgraded = one_block("digital_symbol_sync_xx", x, "float", type="ff", sps=7, loop_bw=0.125,
                         ted_gain=0.28365).upgrade()
    before, after = (sum(bits.tobytes() in (y > 0).tobytes() for bits in packets)
                     for y in upgraded.both())
    assert after >= before > 37
