# SPDX-License-Identifier: GPL-3.0-or-later
"""One station out of a band, against GNU Radio's tuners.

The job is 48 kHz at 117 kHz, out of 2.016 MS/s. The stock tuners have the shortest equiripple taps
for the default specification. Kernels are timed as in [kernels](kernels.md).
"""
from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import _contenders as native
import numpy as np
from gnuradio import blocks, farrow
from gnuradio import filter as stock
from gnuradio.farrow import design

from . import flowgraphs
from .entries import Course, Entry, forced, race
from .quality import Signal, measure
from .tables import print_table

DECIMATION, CENTRE = 42, 117e3 / 2.016e6
COURSE = Course(1 / DECIMATION)


def shifted(convert: Callable[[Signal], Signal], x: Signal) -> Signal:
    return convert((x * np.exp(2j * np.pi * CENTRE * np.arange(len(x)))).astype(np.complex64))


def ours(back_end: str, modulator: str) -> Entry:
    def make() -> Any:
        with forced(back_end):
            return native.bandpass(COURSE.ratio, CENTRE, modulator)

    return Entry("farrow bandpass", f"{modulator}, {back_end}", COURSE, make)


def run() -> None:
    # The shortest equiripple filter, as for pfb_arb_resampler.
    taps = [float(tap) / DECIMATION for tap in design.to_taps(design.lowpass(), DECIMATION)]
    entries = [ours("auto", "exact"), ours("volk", "exact"), ours("auto", "polynomial")]
    entries += [Entry(f"freq_xlating_{name}_filter", f"{len(taps)} taps", COURSE,
                      partial(native.xlating, DECIMATION, CENTRE, taps, name == "fft"))
                for name in ("fir", "fft")]
    speeds, rows = race(entries), []
    for entry, speed in zip(entries, speeds):
        convert = partial(shifted, entry.converter())
        # The FFT filter reads a long block ahead, and so past the end of the tone.
        quality = measure(lambda x: convert(x)[:-1400], COURSE.ratio, COURSE.spec)
        rows.append([entry.name, entry.settings, f"{speed / 1e6:.1f}", f"{speeds[0] / speed:.2f}",
                     f"{quality.spur_db:.1f}", f"{quality.error_db:.3f}"])
    print_table("Bandpass kernels", ["Kernel", "Settings", "MS/s", "Ours ÷ it", "Spurs, dB",
                                     "Passband, ±dB"], rows)
    flowgraphs.compare("Bandpass flowgraphs", COURSE.ratio, {
        "farrow.bandpass_cc": lambda: [farrow.bandpass_cc(1, COURSE.ratio, CENTRE, translate=True)],
        "freq_xlating_fir_filter_ccf": lambda: [
            stock.freq_xlating_fir_filter_ccf(DECIMATION, taps, CENTRE, 1)],
        "freq_xlating_fft_filter_ccc": lambda: fft_tuner(taps)}, shifted)


def fft_tuner(taps: list[float]) -> list[Any]:
    """The two blocks inside the hierarchical one, which has no item counts to time."""
    turned = taps * np.exp(2j * np.pi * CENTRE * np.arange(len(taps)))
    return [stock.fft_filter_ccc(DECIMATION, turned),
            blocks.rotator_cc(-2 * np.pi * (CENTRE * DECIMATION % 1))]
