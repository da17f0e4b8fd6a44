# SPDX-License-Identifier: GPL-3.0-or-later
"""Two ways of asking that should cost no more than the best way.

A ratio typed as a float is timed over a new kernel's first 4 million samples, in calls of 4096,
beside the same ratio in whole numbers. A repeated `farrow.resample` of 16,000 real samples is timed
beside soxr, made anew for each signal as its one-shot call does. The best round counts.
"""
from __future__ import annotations

from fractions import Fraction
from functools import partial

import _contenders as native
from gnuradio import farrow

from .entries import Course, soxr
from .tables import print_table
from .timed import best_seconds, noise

SPECS = {"default": farrow.filter_spec(), "audio": farrow.filter_spec(0.45, 0.5, 100, 0.01)}


def typed_as_floats() -> None:
    x = noise(4096)

    def first_samples(input_rate: float, output_rate: float) -> None:
        kernel = farrow.kernel.resampler_cc(input_rate, output_rate)
        for _ in range(1000):
            kernel.process(x)

    rows = []
    for text in ["0.024", "0.19", "0.37", "0.96", "1.2", "2.83"]:
        ratio = Fraction(text)
        typed, whole = best_seconds([partial(first_samples, 1, float(text)), partial(
            first_samples, ratio.denominator, ratio.numerator)], 30)
        rows.append([text, f"{1e3 * typed:.1f}", f"{1e3 * whole:.1f}", f"{whole / typed:.2f}"])
    print_table("A ratio typed as a float: ms",
                ["Ratio", "As a float", "In whole numbers", "Whole ÷ float"], rows)


def one_call() -> None:
    x, rows = noise(16000, real=True), []
    for name, spec in SPECS.items():
        for rates in [(44100, 16000), (16000, 48000), (44100, 48000), (48000, 22051)]:
            peer = soxr(Course(rates[1] / rates[0], spec, True, 1 << 16))
            us, them = best_seconds([partial(farrow.resample, x, *rates, spec),
                                     lambda: peer.converter()(x)], 200)
            rows.append([f"{rates[0]} to {rates[1]}, {name}", f"{1e6 * us:.0f}",
                         f"{1e6 * them:.0f}", f"{them / us:.1f}"])
    print_table("A repeated call on a short signal: µs",
                ["Job", "`farrow.resample`", "soxr", "soxr ÷ ours"], rows)


def run() -> None:
    typed_as_floats()
    if hasattr(native, "soxr"):
        one_call()
