# SPDX-License-Identifier: GPL-3.0-or-later
"""The synchroniser on what people receive: bursts, FSK, clocks that are off, and weak signals."""
import itertools
import shutil

import modem
import numpy as np
import pytest
import recordings
import satellite_swap
from flowgraph import Tag, run
from gnuradio import farrow
from packets import bursts, gaussian_pulse, gfsk, matched_taps, ours, rectangular_pulse, stock
from reference import in_pieces, noise, whole
from scipy.special import erfc

FEEDFORWARD = {"detector": "feedforward"}


def errors_of(y, period, start=0.0):
    """The number of slips, and how late each strobe is."""
    number, late = modem.timing_errors(y["time"], period, start)
    return np.count_nonzero(np.diff(number) != 1), late


@pytest.mark.parametrize("modulation, snr_db", [("BPSK", 11), ("QPSK", 14)])
@pytest.mark.parametrize("between", [{}, {"gap_level": 1}, {"spread_db": 40, "clock": 0.01}])
@pytest.mark.parametrize("preamble, keywords", [(32, {}), (0, FEEDFORWARD)])
def test_short_bursts_come_through(modulation, snr_db, between, preamble, keywords):
    sent = bursts(500, snr_db, modulation, preamble=preamble, gaps=(100, 400), **between)
    assert sent.lost(sent.at_ideal_times(matched_taps(4))) <= 0.002
    assert sent.lost(ours(sent.x, 4, **keywords)["symbol"]) <= 0.01


@pytest.mark.parametrize("snr_db, between, most", [
    (9, {"preamble": 16, "gaps": (30, 100), "clock": 0.002}, 0.065),
    (12, {"preamble": 0, "gaps": (20, 80), "spread_db": 30, "clock": 0.015}, 0.022)])
def test_most_bursts_that_are_close_together_come_through(snr_db, between, most):
    sent = bursts(1200, snr_db, **between)
    assert sent.lost(ours(sent.x, 4)["symbol"]) < most


@pytest.mark.parametrize("detector", modem.DETECTORS)
def test_every_detector_starts_on_the_first_symbol(detector):
    sent = bursts(100, 16, "QPSK", 2.31, preamble=0, spread_db=20, clock=0.005)
    assert sent.lost(ours(sent.x, 2.31, detector=detector)["symbol"]) == 0


def test_acquisition_is_bounded_reported_and_can_be_turned_off():
    sent = bursts(60, 12, preamble=0)
    assert sent.lost(ours(sent.x, 4, acquisition=0)["symbol"]) > 0.2
    assert sent.lost(ours(sent.x, 4, acquisition=100)["symbol"]) < 0.04
    for symbols, latency in [(0, 22.5), (100, 417), (None, 657)]:
        sync = farrow.kernel.symbol_sync_ff(4, acquisition=symbols, details=True)
        assert sync.latency() == latency
        assert ("acquisition" in sync.describe()) == (symbols != 0)
        assert 0 < 5000 - latency - sync.process(sent.x[:5000])["time"][-1] < 7


@pytest.mark.parametrize("loop_bw, offset", [(0.01, 0.02), (0.01, -0.02), (0.005, 0.01),
                                             (0.003, -0.015), (0.001, 0.002), (0.001, 0.02)])
@pytest.mark.parametrize("keywords", [{}, FEEDFORWARD, {"detector": "zero_crossing"}])
def test_a_clock_that_is_off_is_locked_at_once(loop_bw, offset, keywords):
    period = 4 * (1 + offset)
    x = modem.with_noise(modem.signal(modem.symbols("QPSK", 4000), period, 2.3), period, 10)
    slips, late = errors_of(ours(x, 4, loop_bw, **keywords)[2:-9], period, 2.3)
    assert slips == 0 and np.abs(late).max() < 0.15
    (lock,) = run(farrow.symbol_sync_cc(4, loop_bw, **keywords), x).tags("farrow_lock")
    assert lock.offset < 200


@pytest.mark.parametrize("offset", [-0.045, 0.045])
def test_the_estimates_range_is_all_that_a_slot_can_tell(offset):
    period = 4 * (1 + offset)
    x = modem.with_noise(modem.signal(modem.symbols("QPSK", 4000), period), period, 15)
    slips, late = errors_of(ours(x, 4, max_deviation=0.1)[2:-9], period)
    assert slips == 0 and np.abs(late).max() < 0.15


def test_a_wide_loop_still_pulls_in_beyond_the_estimates_range():
    x = modem.with_noise(modem.signal(modem.symbols("QPSK", 8000), 4.28), 4.28, 20)
    y = ours(x, 4, 0.05, detector="zero_crossing", max_deviation=0.1)
    assert errors_of(y[5000:-9], 4.28)[0] == 0


@pytest.mark.parametrize("offset", [-0.08, -0.06, 0.06, 0.08])
@pytest.mark.parametrize("seed", range(3))
def test_the_manuals_setting_for_a_clock_that_is_further_off(offset, seed):
    period = 7 * (1 + offset)
    x = modem.signal(modem.symbols("BPSK", 8000, seed).real, period, pulse=rectangular_pulse,
                     rolloff=period, reach=1)
    y = ours(modem.with_noise(x, period, 20, seed), 7, 0.1, pulse="rectangular", acquisition=0,
             max_deviation=0.1)
    assert errors_of(y[3000:-9], period)[0] == 0


@pytest.mark.parametrize("keywords", [{}, FEEDFORWARD])
def test_it_follows_a_clock_that_sweeps(keywords):
    t = np.arange(120_000) / 4
    place = t + 0.015 * 30_000 / (2 * np.pi) * np.sin(2 * np.pi * t / 30_000)
    x = modem.with_noise(modem.signal_at(modem.symbols("QPSK", 30_000), place), 4, 12)
    strobes = np.interp(ours(x, 4, **keywords)["time"][2:-9] / 4, t, place)
    assert (np.diff(np.rint(strobes)) == 1).all()
    assert np.abs(strobes - np.rint(strobes)).max() < 0.15


@pytest.mark.parametrize("period, rolloff", [(1.1, 0.05), (1.25, 0.2), (1.5, 0.2), (1.9, 0.8)])
@pytest.mark.parametrize("filtered", [False, True])
@pytest.mark.parametrize("keywords", [{"detector": "mueller_muller"}, FEEDFORWARD])
def test_it_works_under_two_samples_a_symbol(period, rolloff, filtered, keywords):
    sent, own = modem.symbols("QPSK", 5000), period * 1.0003
    x = modem.signal(sent, own, 0.4, rolloff=rolloff, reach=int(4 / rolloff),
                     pulse=modem.raised_cosine if filtered else modem.root_raised_cosine)
    y = ours(x, period, 0.003, 0 if filtered else rolloff, pulse_rolloff=rolloff, **keywords)
    number = modem.timing_errors(y["time"][1000:-100], own, 0.4)[0]
    assert (np.diff(number) == 1).all()
    assert np.std(y["symbol"][1000:-100] - sent[number]) < 10**(-27 / 20)


@pytest.mark.parametrize("detector, loop_bw, acquisition", [
    ("gardner", 0.05, 0), ("gardner", 0.06, 0),
    *itertools.product(modem.DETECTORS, [0.05, 0.1, 0.2], [None])])
def test_wide_loops_do_not_slip(detector, loop_bw, acquisition):
    x = modem.signal(modem.symbols("BPSK", 10_000).real, 4)
    y = ours(x, 4, loop_bw, detector=detector, acquisition=acquisition)
    assert errors_of(y[500:-20], 4)[0] == 0


@pytest.mark.parametrize("snr_db", [12, np.inf])
@pytest.mark.parametrize("keywords", [{}, FEEDFORWARD, {"acquisition": 0},
                                      {"detector": "mueller_muller"}, {"pulse": "rectangular"}])
def test_the_period_is_kept_through_equal_symbols(snr_db, keywords):
    data = modem.symbols("BPSK", 3000).real
    shape = {"pulse": rectangular_pulse, "rolloff": 4.004} if "pulse" in keywords else {}
    x = modem.signal(np.concatenate([data, np.ones(5000), data[:500]]), 4.004, 1, **shape)
    y = ours(modem.with_noise(x, 4, snr_db), 4, **keywords)
    slips, late = errors_of(y[500:-20], 4.004, 1)
    assert slips == 0 and np.abs(late).max() < 0.3


def test_the_period_that_is_kept_is_the_latest_senders():
    data = modem.symbols("BPSK", 3000).real
    first = modem.signal(data, 4.02)
    second = modem.signal(np.concatenate([data[:600], np.ones(1000), data[:300]]), 3.98, 2)
    y = ours(np.concatenate([first, second]), 4)[3200:-20]
    assert errors_of(y, 3.98, len(first) + 2)[0] == 0


def test_a_small_step_in_level_is_followed():
    x = modem.signal(modem.symbols("QPSK", 4000), 4)
    y = ours(x * np.where(np.arange(len(x)) < 8000, 1, 1.2), 4, normalize=True)["symbol"]
    assert np.abs(np.abs(y[2300:3900]).mean() - 1) < 0.02


def error_rate_at(strobes, sent, snr_db):
    """What noise would cause at these strobes, which is far more exact than a count."""
    clean = modem.signal_at(sent, strobes, pulse=modem.raised_cosine)
    return np.mean(erfc((clean * sent[np.rint(strobes).astype(int)]).real * 10**(snr_db / 20)) / 2)


@pytest.mark.parametrize("real", [False, True])
@pytest.mark.parametrize("keywords", [{}, FEEDFORWARD])
def test_bpsk_is_within_a_tenth_of_a_decibel_at_the_defaults(real, keywords):
    snr_db, sent = modem.snr_for("BPSK", 1e-3), modem.symbols("BPSK", 60_000)
    x = modem.with_noise(modem.signal(sent.real if real else sent, 4.0008), 4.0008, snr_db)
    rate = error_rate_at(ours(x, 4, **keywords)["time"][:-20] / 4.0008, sent, snr_db)
    assert 0 < snr_db - modem.snr_for("BPSK", rate) < 0.1


@pytest.mark.parametrize("keywords", [{}, FEEDFORWARD])
def test_a_weak_signal_is_held_at_least_as_well_as_by_the_loop_alone(keywords):
    x = modem.with_noise(modem.signal(modem.symbols("BPSK", 40_000), 4.0008), 4, 1)
    slips, late = errors_of(ours(x, 4, **keywords)[1000:-20], 4.0008)
    alone = errors_of(ours(x, 4, acquisition=0)[1000:-20], 4.0008)[1]
    assert slips == 0 and late.std() < alone.std()


@pytest.mark.parametrize("period", [2, 2.5, 5, 40])
@pytest.mark.parametrize("keywords, sent_as, loss_db", [
    ({"pulse": "rectangular"}, rectangular_pulse, 0.4),
    ({"pulse": "gaussian", "bt": 0.5}, gaussian_pulse, 0.9),
    ({"pulse": "gaussian", "bt": 1}, gaussian_pulse, 0.4)])
def test_fsk_pulses_have_their_matched_filter(period, keywords, sent_as, loss_db):
    sent, own = modem.symbols("BPSK", 12_000).real, period * 1.0003
    clean = modem.signal(sent, own, 0.3, pulse=sent_as, rolloff=keywords.get("bt", own), reach=3)
    y = ours(modem.with_noise(clean, own * np.mean(clean**2), 8), period, **keywords)[9:-9]
    right = y["symbol"] * sent[modem.timing_errors(y["time"], own, 0.3)[0]]
    # Two samples cannot hold a square pulse.
    loss_db += 0.8 * (period < 3)
    assert 10 * np.log10(right.mean()**2 / right.var() / 2) > 8 - loss_db
    assert 0.7 < right.mean() < 1.05


@pytest.mark.parametrize("detector", modem.DETECTORS)
@pytest.mark.parametrize("pulse, sent_as, shape", [("rectangular", rectangular_pulse, 8),
                                                   ("gaussian", gaussian_pulse, 0.5)])
@pytest.mark.parametrize("filtered", [False, True])
def test_fsk_pulses_have_their_detector_gain(detector, pulse, sent_as, shape, filtered):
    def mean_error(start):
        x = modem.signal(modem.symbols("BPSK", 3000).real, 8, start, pulse=sent_as, rolloff=shape)
        x = np.convolve(x, sent_as(np.arange(-16, 17) / 8, shape), "same") if filtered else x
        y = ours(x, 8, 0, 0 if filtered else 0.35, pulse=pulse, detector=detector)
        return y["error"].mean()

    assert mean_error(-0.3) - mean_error(0.3) == pytest.approx(0.075, rel=0.25)


@pytest.mark.parametrize("pulse", ["rectangular", "gaussian"])
def test_fsk_locks_and_a_discriminators_noise_does_not(pulse):
    static = np.angle(noise(400_001)[1:] * noise(400_001)[:-1].conj())
    x = modem.signal(modem.symbols("BPSK", 2000).real, 4, pulse=gaussian_pulse, rolloff=0.7)
    output = run(farrow.symbol_sync_ff(4, pulse=pulse), np.concatenate([static, x, static]),
                 [Tag(len(static), "start", 0)])
    start = output.tags("start")[0].offset
    gained, lost = output.tags("farrow_lock")
    assert 0 < gained.offset - start < 200 and 2000 < lost.offset - start < 4500


@pytest.mark.parametrize("keywords", [{"pulse": "gaussian"}, {"pulse": "rectangular"}, {}])
def test_gfsk_packets_at_two_samples_a_symbol(keywords):
    sent = gfsk(300, 14, clock=0.001)
    theirs = sent.lost(stock(sent.x, 2, 0.01, [1])[0])
    assert sent.lost(ours(sent.x, 2, **keywords)["symbol"]) <= min(theirs + 0.004, 0.01)


@pytest.mark.parametrize("keywords", [{}, FEEDFORWARD, {"loop_bw": 0.1}, {"acquisition": 32},
                                      {"pulse": "gaussian"}])
def test_bursts_do_not_depend_on_the_calls(keywords):
    x = bursts(20, 12, clock=0.02, gaps=(10, 300)).x
    kernel = farrow.kernel.symbol_sync_ff(4, details=True, **keywords)
    expected = whole(kernel, x)
    for sizes in [[1, 2, 3], [61, 1000]]:
        assert np.array_equal(in_pieces(kernel, x, sizes), expected)
    assert np.array_equal(run(farrow.symbol_sync_ff(4, **keywords), x).data, expected["symbol"])


@pytest.mark.parametrize("keywords, message", [
    ({"pulse": "square"}, "pulse is 'square', but must be one of"), ({"bt": 0}, "bt is 0"),
    ({"acquisition": 5}, "acquisition is 5, but must be from 32 to 4096 symbols, or 0"),
    ({"acquisition": np.nan}, "acquisition is nan"),
    ({"acquisition": 0, **FEEDFORWARD}, "since the detector has no loop"),
    ({"pulse": "gaussian", "filter": farrow.poly_filter([[1.0]])}, "matched filter of your own")])
def test_bad_arguments(keywords, message):
    with pytest.raises(ValueError, match=message):
        farrow.symbol_sync_ff(4, **keywords)


def decoded(block, name, runs):
    recordings.path_of(name + ".wav")
    if not shutil.which("gr_satellites"):
        pytest.skip("gr-satellites is not installed")
    return satellite_swap.frames(block, name, runs)


def clean_runs(name, count):
    """Each has another trace of noise."""
    return decoded("ours", name, [(0.002 * seed, seed) for seed in range(count)])


# The stock block's counts, which are the same in every run.
@pytest.mark.parametrize("name, frames", [
    ("aisat", 22), ("ca03_9k6", 9), ("delphini1", 20), ("facsat_1", 8), ("lucky_7", 9),
    ("picsat_9k6", 57), ("us04", 2)])
@pytest.mark.slow
def test_gr_satellites_loses_no_frame_of_a_clean_recording(name, frames):
    assert min(clean_runs(name, 3)) >= frames


# The stock block gets 7 to 10, 2 to 4, and 3 or 4. SMOG-P's fourth starts in a deep fade, which
# docs/symbol-sync.md lists among what falls short.
@pytest.mark.parametrize("name, frames", [("by02", 7), ("ks_1q", 3), ("smog_p_5k", 3)])
@pytest.mark.slow
def test_gr_satellites_keeps_up_where_frames_come_and_go_with_either_block(name, frames):
    assert np.mean(clean_runs(name, 6)) >= frames


@pytest.mark.slow
def test_gr_satellites_gets_more_frames_in_noise_than_with_the_stock_block():
    # A few frames come and go with the threads' timing, so a fair count takes many runs.
    theirs, mine = (sum(sum(decoded(block, name, satellite_swap.noisy_runs(name)))
                        for name, (_, _, level) in satellite_swap.RECORDINGS.items() if level)
                    for block in ("stock", "ours"))
    assert mine > 1.15 * theirs > 200
