# SPDX-License-Identifier: GPL-3.0-or-later
"""The synchroniser's quality in long runs: error rates, loop bandwidth and jitter.

Loss is against theory at a bit error rate of 10⁻³, over 10⁶ symbols, which leaves it uncertain by
0.02 dB. Bandwidth is measured by how far the strobes follow a wobble of many frequencies.
"""
from __future__ import annotations

import os
from pathlib import Path

import modem
import numpy as np
from gnuradio import blocks, digital, farrow, gr
from gnuradio import filter as stock
from matplotlib.figure import Figure

from .quality import Signal
from .tables import print_table
from .timing import LOOP_BW, stock_sync

ROLLOFF = 0.35


def receive(x: Signal, period: float, loop_bw: float, detector: str = "gardner") -> Signal:
    sync = farrow.kernel.symbol_sync_cc(period, loop_bw, detector=detector, details=True)
    return np.asarray(sync.process(x))


def losses(modulation: str, nominal: float) -> str:
    period, snr_db = nominal * 1.0002, modem.snr_for(modulation, 1e-3)
    sent = modem.symbols(modulation, 1_010_000)
    x = modem.with_noise(modem.signal(sent, period, 0.9), period, snr_db)
    cells, slips = [], 0
    for loop_bw in (LOOP_BW, 0.005):
        y = receive(x, nominal, loop_bw)[9000:1_009_000]
        number = modem.timing_errors(y["time"], period, 0.9)[0]
        slips += np.count_nonzero(np.diff(number) != 1)
        rate = modem.error_rate(modulation, sent[number[0]:][:len(y)], y["symbol"])
        cells.append(f"{snr_db - modem.snr_for(modulation, rate):.2f}")
    return f"{', '.join(cells)} ({slips})"


def bandwidths() -> None:
    def measured(detector: str, amplitude: float) -> str:
        bandwidth = modem.noise_bandwidth(
            lambda x, period: receive(amplitude * x, period, LOOP_BW, detector)["time"], "QPSK",
            LOOP_BW)
        return f"{bandwidth / LOOP_BW:.2f}"

    amplitudes = [0.001, 1, 1000]
    print_table("Measured bandwidth ÷ loop_bw, by amplitude", ["Detector", *map(str, amplitudes)],
                [[name, *[measured(name, level) for level in amplitudes]]
                 for name in modem.DETECTORS])


def stock_times(x: Signal, period: float) -> Signal:
    """From its port of instantaneous periods, less the constant that it starts with."""
    top, sink = gr.top_block(), blocks.vector_sink_f()
    sync = stock_sync(period, digital.IR_MMSE_8TAP)
    taps = modem.root_raised_cosine(np.arange(-5 * period, 5 * period) / period, ROLLOFF) / period
    top.connect(blocks.vector_source_c(x), stock.fir_filter_ccf(1, taps), sync)
    for port, consumer in enumerate([blocks.null_sink(8), blocks.null_sink(4), sink]):
        top.connect((sync, port), consumer)
    top.run()
    return np.cumsum(sink.data())


def jitter(path: Path) -> None:
    period, snrs = 4.0008, np.arange(0, 31, 3)
    clean = modem.signal(modem.symbols("QPSK", 100_000), period)
    signals = [modem.with_noise(clean, period, snr_db) for snr_db in snrs]

    def spread(times: Signal) -> float:
        phasors = np.exp(2j * np.pi * times[5000:] / period)
        return float(np.std(np.angle(phasors / phasors.mean())) / (2 * np.pi))

    figure = Figure(figsize=(7, 4.4), layout="constrained")
    axes = figure.subplots()
    for name in modem.DETECTORS:
        axes.semilogy(snrs, [spread(receive(x, 4, LOOP_BW, name)["time"]) for x in signals],
                      label=name)
    axes.semilogy(snrs, [spread(stock_times(x, 4)) for x in signals], "ko--", markersize=4,
                  label="GNU Radio's, Gardner")
    mean_square_freq = 1 / 12 + ROLLOFF**2 * (1 / 4 - 2 / np.pi**2)
    axes.semilogy(snrs, np.sqrt(LOOP_BW / (4 * np.pi**2 * mean_square_freq) / 10**(snrs / 10)),
                  "k:", label="modified Cramér-Rao bound")
    axes.set(xlabel="Es/N0, dB", ylabel="RMS timing error, symbols",
             title=f"QPSK, rolloff {ROLLOFF}, loop_bw {LOOP_BW}")
    axes.grid(which="both", alpha=0.3)
    axes.legend(fontsize="small")
    figure.savefig(path, dpi=100)
    print(f"\n![Timing jitter against Es/N0]({path})")


def run() -> None:
    bandwidths()
    jitter(Path(os.environ["FARROW_BUILD"], "jitter.png"))
    periods = [2, 2.31, 4, 9.77]
    print_table("Loss in dB at a loop_bw of 0.01 and of 0.005 (slips), by samples a symbol",
                ["Modulation", *map(str, periods)],
                [[name, *[losses(name, period) for period in periods]]
                 for name in modem.MODULATIONS])
