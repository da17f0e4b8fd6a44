#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Plots a timing detector's S-curve, and the loop's acquisition: timing_curves.py [DETECTOR]"""
import sys

import numpy as np
from gnuradio import farrow
from gnuradio.farrow import design
from matplotlib.figure import Figure

PERIOD = 4


def main(detector: str = "gardner") -> None:
    rng = np.random.default_rng(0)
    symbols = np.exp(0.5j * np.pi * (rng.integers(0, 4, 3000) + 0.5))
    pulse = design.root_raised_cosine(16, 5, 0.35)
    figure = Figure(figsize=(11, 3.6), layout="constrained")
    curve, timing, clock = figure.subplots(1, 3)

    # With a bandwidth of 0 the loop is open, and the strobes stay as late as the signal is early.
    lateness = np.linspace(-0.5, 0.5, 41)
    sync = farrow.kernel.symbol_sync_cc(PERIOD, 0, detector=detector, details=True)
    errors = []
    for late in lateness:
        times = np.arange(len(symbols) * PERIOD) / PERIOD + late
        errors.append(sync.process(farrow.interpolate(symbols, times, pulse))["error"].mean())
        sync.reset()
    curve.plot(lateness, errors, lateness, lateness, "k:")
    curve.set(title=f"S-curve: {detector}", xlabel="Strobes late by, symbols", ylabel="Mean error")
    print(f"The S-curve's slope is {(errors[21] - errors[19]) / 0.05:.2f}.")

    true_period = PERIOD * 1.001
    x = farrow.interpolate(symbols, np.arange(len(symbols) * PERIOD) / true_period + 0.3, pulse)
    x = x + 0.2 * (rng.standard_normal(len(x)) + 1j * rng.standard_normal(len(x)))
    for loop_bw in [0.02, 0.01, 0.003]:
        y = farrow.kernel.symbol_sync_cc(PERIOD, loop_bw, detector=detector,
                                         details=True).process(x)
        timing.plot(y["time"] / true_period + 0.3 - np.arange(len(y)), label=f"loop_bw {loop_bw}")
        clock.plot((y["period"] / PERIOD - 1) * 1e6)
    timing.set(title="Acquisition", xlabel="Symbol", ylabel="Timing error, symbols")
    timing.legend()
    clock.set(title="The clock, 1000 ppm slow", xlabel="Symbol", ylabel="Period, ppm")
    figure.savefig("timing_curves.png")
    print("Wrote timing_curves.png")


if __name__ == "__main__":
    main(*sys.argv[1:2])
