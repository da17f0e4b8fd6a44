# SPDX-License-Identifier: GPL-3.0-or-later
"""Signals on which a tuned stock synchroniser does well, and ours must with no tuning."""
import time

import modem
import numpy as np
import pytest
from flowgraph import Output, source_of, wait_until
from gnuradio import analog, blocks, digital, farrow, gr
from packets import gaussian_pulse, ours, rectangular_pulse
from scipy import signal
from waveforms import Link

SEEDS = pytest.mark.parametrize("seed", range(3))


def slips(y, period, start=0.0):
    return np.count_nonzero(np.diff(modem.timing_errors(y["time"], period, start)[0]) != 1)


def wrong(y, sent, period, start=0.0):
    """The share of real symbols that are nearer to another level."""
    levels, want = np.unique(sent), sent[modem.timing_errors(y["time"], period, start)[0]]
    got = y["symbol"] * np.sqrt(np.mean(want**2) / np.mean(y["symbol"]**2))
    return np.mean(levels[np.abs(got[:, None] - levels).argmin(1)] != want)


def discriminated(frequency, period, snr_db, channel, seed):
    """`frequency` is in cycles a symbol."""
    radio = np.exp(2j * np.pi * np.cumsum(frequency) / period)
    radio = np.convolve(modem.with_noise(radio, period, snr_db, seed + 9),
                        signal.firwin(41, channel, fs=period), "same")
    return np.angle(radio[1:] * radio[:-1].conj())


@SEEDS
@pytest.mark.parametrize("keywords", [{}, {"modulation": "qpsk"}])
@pytest.mark.parametrize("rolloff, snr_db", [(0.35, -2), (0.2, -2), (0.05, 1)])
def test_qpsk_at_the_levels_of_dvb_s2(rolloff, snr_db, keywords, seed):
    link = Link("qpsk", rolloff, 2, snr_db - 8.2, count=60_000, seed=seed)
    y = ours(link.samples(), 2, rolloff=rolloff, **keywords)
    assert slips(y[10_000:60_000], *link.parts[0][2:4]) == 0


@pytest.mark.slow
def test_no_slip_in_a_million_symbols_at_minus_2_decibels():
    link = Link("qpsk", 0.2, 2, -10.2, count=1_010_000)
    assert slips(link.received()[10_000:1_010_000], *link.parts[0][2:4]) == 0


@SEEDS
def test_c4fm(seed):
    """The stock block's best is one error in 10^4."""
    sent = np.random.default_rng(seed).choice([-3.0, -1, 1, 3], 40_000)
    f = np.linspace(0, 0.6, 601)
    response = np.where(f < 0.4, 1, 0.5 + 0.5 * np.cos(np.pi * (f - 0.4) / 0.2)) / np.sinc(f)
    pulse = 2 * np.cos(2 * np.pi * np.outer(np.arange(-60, 61) / 5, f)) @ response * f[1]
    x = discriminated(signal.upfirdn(pulse, sent, 5)[60:] / 8 + 0.05, 5, 17, 1, seed)
    y = ours(x, 5, modulation="4fsk", remove_dc=True)[1000:39_900]
    assert wrong(y, sent, 5, -1) < 2.5e-4


@SEEDS
@pytest.mark.parametrize("bt, snr_db, channel, filtered", [
    (0.35, 16, 1, True), (0.3, 20, 1, True), (0.25, 13, 0.62, False)])
def test_gmsk_from_a_discriminator(bt, snr_db, channel, filtered, seed):
    sent = modem.symbols("BPSK", 40_000, seed).real
    frequency = modem.signal(sent, 4.0004, pulse=gaussian_pulse, rolloff=bt, reach=3) / 4
    x = discriminated(frequency, 4, snr_db, channel, seed)
    x = np.convolve(x, [0.5, 1, 1, 1, 0.5], "same") if filtered else x
    y = ours(x, 4, rolloff=0 if filtered else None, pulse="gaussian", bt=bt)
    assert slips(y[5000:-20], 4.0004, -1) == 0


@pytest.mark.parametrize("offset", [1, -3, 10])
def test_a_dc_offset_does_no_harm_to_the_timing(offset):
    sent = modem.symbols("BPSK", 30_000).real
    x = modem.signal(sent, 8.001, pulse=rectangular_pulse, rolloff=8, reach=1)
    plain, moved = (ours(modem.with_noise(x, 8, 6) + dc, 8, pulse="rectangular")[500:-20]
                    for dc in (0, offset))
    moved["symbol"] -= offset
    assert wrong(moved, sent, 8.001) < 1.1 * wrong(plain, sent, 8.001) < 0.0045


def test_a_neighbour_40_decibels_up():
    sent = modem.symbols("QPSK", 10_000)
    other = modem.signal(modem.symbols("QPSK", 10_000, 1), 4, reach=30)
    x = modem.signal(sent, 4, 1) + 100 * other * np.exp(0.75j * np.pi * np.arange(40_000))
    assert np.std(ours(x, 4)["symbol"][500:9900] - sent[500:9900]) < 0.1


@pytest.mark.parametrize("keywords", [{"pulse": "rectangular"}, {"modulation": "ook"}])
def test_ook_bursts_from_a_clock_that_is_3_percent_off(keywords):
    rng = np.random.default_rng(0)
    frames = [np.r_[[1, 0] * 8, rng.integers(2, size=64)] for _ in range(100)]
    radio = np.concatenate([np.r_[frame[(np.arange(824) / 10.3).astype(int)],
                                  np.zeros(rng.integers(1000, 4000))] for frame in frames])
    radio = signal.fftconvolve(modem.with_noise(radio + 0j, 10, 21), signal.firwin(41, 0.3), "same")
    y = ours(2 * np.abs(radio) - 1, 10, max_deviation=0.04, **keywords)["symbol"]
    assert sum((frame[16:] > 0).tobytes() in (y > 0).tobytes() for frame in frames) >= 98


@pytest.mark.parametrize("keywords", [{"normalize": True}, {"modulation": "bpsk"}])
def test_noise_between_bursts_is_not_lifted_for_a_costas_loop(keywords):
    frames = np.random.default_rng(0).choice([-1.0, 1], (30, 1000))
    x = signal.upfirdn(modem.root_raised_cosine(np.arange(-30, 31) / 5, 0.35),
                       np.pad(frames, ((0, 0), (5900, 100))).ravel(), 5)
    x = modem.with_noise(x * np.exp(0.7j), 5, 14)
    x /= np.sqrt(signal.lfilter([0.004], [1, -0.996], np.abs(x)**2, zi=[0.2])[0])  # an AGC
    top, costas = gr.top_block(), digital.costas_loop_cc(0.033, 2)
    top.connect(source_of(x), farrow.symbol_sync_cc(5, **keywords), costas)
    output = Output(top, costas)
    top.run()

    def changes(y):
        return (y[1:] * y[:-1] > 0).tobytes()

    assert sum(changes(frame[200:]) in changes(output.data.real) for frame in frames) >= 28


@pytest.mark.parametrize("make, count", [
    (lambda **pause: farrow.symbol_sync_cc(5, rolloff=0.2, **pause), 2000),
    (lambda **pause: farrow.tunable_filter_cc(1, "lowpass", 0.2, 0.001, **pause), 10_000)])
@pytest.mark.parametrize("pause_time", [0, 0.3])
def test_a_squelch_that_gates(make, count, pause_time):
    x = modem.signal(modem.symbols("QPSK", 2000), 5, 2.5, rolloff=0.2)
    top, sink = gr.top_block(), blocks.null_sink(8)
    silence = blocks.stream_mux(8, [len(x), 2**31 - 1])
    top.connect(blocks.vector_source_c(x, True), silence, blocks.throttle(8, 1e6),
                analog.pwr_squelch_cc(-90, 1, 0, True), make(pause_time=pause_time), sink)
    top.connect(blocks.null_source(8), (silence, 1))
    top.start()
    wait_until(lambda: sink.nitems_read(0) >= (count if pause_time else count // 2))
    time.sleep(0.5)
    sent = sink.nitems_read(0)
    top.stop()
    top.wait()
    assert count <= sent <= count + 2 if pause_time else sent < count - 200
