# SPDX-License-Identifier: GPL-3.0-or-later
"""The synchroniser, told only the modulation, against an ideal receiver."""
import modem
import numpy as np
import pmt
import pytest
from flowgraph import Tag, run
from gnuradio import farrow
from packets import ours
from reference import assert_close, in_pieces, noise, whole
from scipy import signal
from waveforms import BT, KINDS, REAL, Link


def link_for(name, **more):
    square = name in BT or name in REAL
    return Link(name, **{"rolloff": None if square else 0.35, "sps": 8 if name in REAL else 4,
                         **more})


def kernel_for(link, **more):
    make = farrow.kernel.symbol_sync_ff if link.name in REAL else farrow.kernel.symbol_sync_cc
    return make(link.sps, details=True, **{**link.settings(), **more})


def share_lost(link, **settings):
    return np.mean([wrong.any() for wrong in link.errors(link.received(**settings))])


@pytest.mark.parametrize("carrier", [0, 0.2])
@pytest.mark.parametrize("name", KINDS)
def test_a_stream_loses_under_three_tenths_of_a_decibel(name, carrier):
    links = [link_for(name, carrier=carrier * (-1)**seed, clock=1e-3, count=12_000, seed=seed)
             for seed in range(2)]
    assert np.mean([link.loss_db(link.errors(link.received())) for link in links]) < 0.3


@pytest.mark.parametrize("name, rolloff, sps", [
    ("bpsk", 0.05, 2), ("8psk", 0.1, 2.31), ("64qam", 0.1, 2), ("256qam", 0.05, 2),
    ("32apsk", 0.2, 3), ("oqpsk", 0.5, 2), ("4fsk", 0.2, 5)])
def test_so_does_one_with_a_small_rolloff_or_few_samples(name, rolloff, sps):
    link = Link(name, rolloff, sps, carrier=0.15, count=24_000)
    assert link.loss_db(link.errors(link.received())) < 0.3


@pytest.mark.parametrize("name", ["qpsk", "16qam", "64qam", "32apsk", "gmsk", "4fsk", "manchester"])
def test_bursts_are_right_from_end_to_end(name):
    link = link_for(name, above_db=8, carrier=0.1, burst=600, count=25, clock=1e-3)
    assert share_lost(link) <= 0.04


@pytest.mark.parametrize("name, above_db", [("bpsk", 6), ("qpsk", 5), ("8psk", 5),
                                            ("pi4_dqpsk", 5), ("oqpsk", 6)])
def test_short_psk_bursts_with_an_unknown_carrier(name, above_db):
    link = Link(name, 0.35, 4, above_db, carrier=0.1, burst=200, count=200)
    assert np.mean([wrong.any() for wrong in link.ideal_errors()]) <= 0.005
    assert share_lost(link) <= 0.02


@pytest.mark.parametrize("name", KINDS)
def test_symbols_have_a_mean_power_of_1_whatever_the_calls_and_the_level(name):
    link = link_for(name, above_db=15, carrier=0.1 * (name not in REAL), count=3000)
    kernel, x = kernel_for(link), 1e-9 * link.samples()
    y = whole(kernel, x)
    assert np.mean(np.abs(y["symbol"][100:3000])**2) == pytest.approx(1, abs=0.05)
    assert np.array_equal(in_pieces(kernel, x, [1, 7, 300, 61]), y)
    early = kernel.process(x[:len(x) * 3 // 4])
    assert 0 < len(x) * 3 // 4 - early["time"][-1] < kernel.latency() + 2 * link.sps


@pytest.mark.parametrize("carrier, sps", [(0.23, 2), (-0.9, 4), (3.5, 100.3)])
def test_it_tells_the_carrier(carrier, sps):
    link = Link("qpsk", 0.35, sps, 8, carrier=carrier, count=3000)
    kernel = kernel_for(link, carrier_range=min(4, 1.1 * abs(carrier)))
    y = kernel.process(link.samples())
    assert kernel.carrier_offset() == pytest.approx(carrier, abs=1e-3) and kernel.locked()
    assert not link.errors(np.concatenate([y, kernel.flush()]))[0].any()


@pytest.mark.parametrize("name, sweep", [("bpsk", 3e-5), ("qpsk", 1e-5), ("16qam", 1e-6)])
def test_it_follows_a_carrier_that_sweeps(name, sweep):
    """3e-5 is 43 Hz a second at 1200 Bd."""
    link = Link(name, 0.35, 4, 5, count=12_000)
    x = link.samples() / link.parts[0][4]
    t = np.arange(len(x)) / 4 - 6000
    y = whole(kernel_for(link, carrier_range=0.25), x * np.exp(1j * np.pi * sweep * t**2))
    assert link.errors(y, turned=True)[0][300:].mean() < 1e-3


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("name, snr_db", [("bpsk", -1), ("qpsk", 3)])
def test_the_carrier_holds_where_a_code_would_be_needed(name, snr_db, seed):
    link = Link(name, 0.35, 2, snr_db - KINDS[name][2], carrier=0.1, count=40_000, seed=seed)
    wrong, ideal = link.errors(link.received())[0], link.ideal_errors()[0]
    assert wrong[8000:].mean() < 1.1 * ideal[8000:].mean()


def test_oqpsk_keeps_its_carrier_and_its_arms_with_no_range():
    for seed in range(4):
        link = Link("oqpsk", 0.5, 4, 20, count=1500, seed=seed)
        sent, _, period, first, wave, _ = link.parts[0]
        y = whole(kernel_for(link), link.samples() / wave * np.exp(0.5j))[100:1400]
        number = np.rint((y["time"] - first) / period).astype(int)
        assert np.std(y["symbol"] - sent[number] * np.exp(0.5j)) < 0.08


def test_what_is_given_overrules_the_modulation():
    def described(**given):
        return farrow.kernel.symbol_sync_ff(8, modulation="4fsk", **given).describe()

    assert "mueller_muller" in described() and "rectangular" in described()
    assert "gardner" in described(detector="gardner")
    assert "rectangular" not in described(pulse="root_raised_cosine") + described(rolloff=0.2)
    assert farrow.symbol_sync_cc(4, 0.02, modulation="qpsk").loop_bw() == 0.02
    assert farrow.symbol_sync_cc(4, rolloff=0.05, modulation="qpsk").loop_bw() < 0.001


@pytest.mark.parametrize("name", ["2fsk", "4fsk"])
def test_levels_and_offsets_that_drift_are_followed(name):
    link = link_for(name, above_db=12, count=12_000)
    t = np.linspace(0, 2 * np.pi, len(link.samples()))
    x = link.samples() * (1 + 0.4 * np.sin(t)) + 5 + np.cos(t)
    assert not link.errors(whole(kernel_for(link, remove_dc=True), x))[0].any()


def test_remove_dc_needs_no_modulation_and_no_balance():
    sent = np.where(np.random.default_rng(0).random(6000) < 0.85, 3.0, -3)
    x = modem.with_noise(modem.signal(sent, 8, 3), 8, 15) + 7
    miss = ours(x, 8, remove_dc=True)["symbol"][200:5900] - sent[200:5900]
    assert miss.std() < 0.2 and abs(miss.mean()) < 0.05


@pytest.mark.parametrize("name, sps", [("bpsk", 1536), ("2fsk", 1056.1), ("2fsk", 8192)])
def test_thousands_of_samples_a_symbol(name, sps):
    """PSK31 and RTTY at 48 kHz, and the limit."""
    link = link_for(name, sps=sps, above_db=9, carrier=0.2, count=200)
    x = link.samples()
    y = whole(kernel_for(link), x)
    assert not link.errors(y)[0].any() and y["time"][-1] < len(x) < y["time"][-1] + 1.5 * sps


@pytest.mark.parametrize("outputs", [3, 16])
def test_many_outputs_a_symbol(outputs):
    sent = modem.symbols("QPSK", 600)
    x = modem.signal(sent, 3.3, 1)
    y = ours(x, 3.3, outputs_per_symbol=outputs)
    assert np.array_equal(y["symbol"][::outputs], ours(x, 3.3)["symbol"])
    y = y[50 * outputs:550 * outputs]
    assert np.median(np.diff(y["time"])) == pytest.approx(3.3 / outputs, rel=1e-3)
    assert_close(y["symbol"], modem.signal_at(sent, (y["time"] - 1) / 3.3,
                                              pulse=modem.raised_cosine), 0.02)


@pytest.mark.parametrize("call", [1, None])
@pytest.mark.parametrize("keywords", [{}, {"modulation": "qpsk", "carrier_range": 0.1}])
def test_the_symbol_rate_changes_at_its_tag(keywords, call):
    """From 4800 Bd to 6000, as P25 does."""
    sent = modem.symbols("QPSK", 1400)
    first, second = modem.signal(sent[:700], 10, 5), modem.signal(sent[700:], 8, 4)
    tags = [Tag(0, "rx_rate", 48e3), Tag(len(first) + 804, "mark", 0),
            Tag(len(first), "farrow_cmd", pmt.to_pmt({"samples_per_symbol": 8}))]
    block = farrow.symbol_sync_cc(10, **keywords)
    output = run(block, np.concatenate([first, second]), tags, call)
    mark = output.tags("mark")[0].offset
    assert abs(mark - 800) <= 1 and abs(len(output.data) - 1400) <= 1
    assert [tag.value for tag in output.tags("rx_rate")] == [4800, 6000]
    for begin, end in (10, 698), (702, 1392):
        got = output.data[mark - 800 + begin:mark - 800 + end]
        assert abs(np.vdot(sent[begin:end], got)) > 0.98 * (end - begin)
    assert block.samples_per_symbol() == 8


def test_a_refused_symbol_rate_changes_nothing_and_a_packet_keeps_its_own():
    kernel = farrow.kernel.symbol_sync_cc(4, modulation="qpsk", carrier_range=2)
    with pytest.raises(ValueError, match="carrier_range is 2"):
        kernel.set_samples_per_symbol(3)
    assert kernel.samples_per_symbol() == 4
    tags = [Tag(0, "len", 4000), Tag(4000, "len", 4000),
            Tag(99, "farrow_cmd", pmt.to_pmt({"samples_per_symbol": 8}))]
    output = run(farrow.symbol_sync_cc(4, length_tag_key="len"), noise(8000), tags)
    assert [tag[:3] for tag in output.tags("len")] == [(0, "len", 1000), (1000, "len", 500)]
    assert len(output.data) == 1500


@pytest.mark.parametrize("trouble", [np.nan, np.inf, 1e30, 0])
@pytest.mark.parametrize("name", ["qpsk", "16qam", "gmsk", "4fsk", "manchester"])
def test_it_comes_back_after_bad_samples(name, trouble):
    link = link_for(name, above_db=12, carrier=0.1, burst=1200, count=2)
    x, middle = link.samples(), link.parts[1][1]
    x[middle - 200:middle + 3] = trouble
    y = whole(kernel_for(link), x)
    y["symbol"] = np.nan_to_num(y["symbol"], posinf=0, neginf=0)
    assert not np.concatenate(link.errors(y)).any()


@pytest.mark.parametrize("kind, keywords, message", [
    ("cc", {"modulation": "2fsk"}, "one of 'bpsk', .* for complex samples"),
    ("ff", {"modulation": "qpsk"}, "one of '2fsk', .* for real samples"),
    ("cc", {"carrier_range": 0.1}, "0 unless a modulation is given"),
    ("ff", {"modulation": "2fsk", "carrier_range": 0.1}, "remove_dc"),
    ("cc", {"modulation": "qpsk", "carrier_range": 2.1}, "from 0 to 2"),
    ("cc", {"modulation": "qpsk", "carrier_range": np.nan}, "carrier_range is nan"),
    ("cc", {"remove_dc": True}, "false for complex samples"),
    ("cc", {"modulation": "gmsk", "detector": "gardner"}, "'feedforward' with 'gmsk'"),
    ("cc", {"modulation": "oqpsk", "outputs_per_symbol": 3}, "1 or even"),
    ("cc", {"modulation": "qpsk", "acquisition": 0}, "no loop")])
def test_bad_arguments(kind, keywords, message):
    with pytest.raises(ValueError, match=message):
        getattr(farrow, "symbol_sync_" + kind)(4, **keywords)


@pytest.mark.parametrize("lead_in", [(-1.0)**np.arange(300), np.ones(300)])
@pytest.mark.parametrize("name", ["bpsk", "qpsk", "8psk", "16qam"])
def test_the_data_after_a_long_preamble_are_right(name, lead_in):
    link, lost = link_for(name), 0
    for seed, carrier in enumerate(np.linspace(-0.22, 0.22, 12)):
        data = np.random.default_rng(seed).choice(link.points, 800) + 0j
        x = np.pad(modem.signal(np.r_[lead_in * link.points[0], data, np.zeros(9)], 4), 800)
        x = modem.with_noise(x * np.exp(0.5j * np.pi * carrier * np.arange(len(x))), 4, 26, seed)
        y = ours(x, 4, modulation=name, carrier_range=0.25)
        got = y["symbol"][np.searchsorted(y["time"], 1998):][:800]
        lost += all(link.wrong(data, got * np.exp(0.25j * np.pi * k))[10 * (name == "16qam"):].any()
                    for k in range(8))
    assert lost == 0


def test_the_edge_of_a_receivers_passband_is_no_carrier():
    link = Link("bpsk", 0.35, 5, 0, carrier=0.05, count=8000)
    x = np.convolve(link.samples(), signal.firwin(101, 1.15, fs=5), "same")
    assert link.loss_db(link.errors(whole(kernel_for(link, carrier_range=1), x))) < 0.3


@pytest.mark.parametrize("weaker_db", [10, 14, 20, 30])
def test_an_ook_burst_after_a_stronger_one(weaker_db):
    sent = np.random.default_rng(0).integers(2, size=500)
    keyed = np.pad(np.repeat(sent, 8), 2003)
    x = modem.with_noise(np.r_[keyed, keyed * 10**(-weaker_db / 20)], 8, 55)
    assert (ours(x, 8, modulation="ook")["symbol"] > 0).tobytes().count((sent > 0).tobytes()) == 2


@pytest.mark.parametrize("loop_bw, period", [(0.05, 8.45), (0, 8)])
def test_a_signal_that_only_the_loop_follows_is_normalized(loop_bw, period):
    sent = modem.symbols("QPSK", 6000)
    kernel = farrow.kernel.symbol_sync_cc(8, 0.05, normalize=True, max_deviation=0.1)
    kernel.process(modem.signal(sent[:2000], 8))
    kernel.set_loop_bw(loop_bw)
    y = kernel.process(0.3 * modem.signal(sent, period))
    assert np.mean(np.abs(y[-1000:])**2) == pytest.approx(1, abs=0.1)


def test_an_interpolators_edges_count_against_the_input():
    sent = modem.symbols("QPSK", 400)
    y = ours(modem.signal(sent, 100, pulse=modem.raised_cosine), 100, rolloff=0, modulation="qpsk",
             filter=farrow.filter_spec(0.01, 0.03))
    assert np.std(y["symbol"][20:380] - sent[20:380]) < 0.02
