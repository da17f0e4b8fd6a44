# SPDX-License-Identifier: GPL-3.0-or-later
"""How nearly a filter bank's analysis and then its synthesis return their input."""
from __future__ import annotations

import os
from typing import Any

import numpy as np

from .._help import with_arguments
from .._native import design as native
from .._native import poly_filter
from ._plot import decibels
from ._progress import PROGRESS_HELP, Progress, observer

BANDS_HELP = "if given, the bank is a cosine-modulated one of so many"


@with_arguments("design::reconstruction_prototype", progress=PROGRESS_HELP)
def reconstruction_prototype(segments: int = 8, degree: int = 7, stopband: float = 1,
                             weight: float = 1, *, progress: Progress = None) -> poly_filter:
    """The prototype with which analysis then synthesis return the input most nearly.

    It serves any number of channels, at twice their spacing or more.
    """
    with observer(progress) as watcher:
        return native.reconstruction_prototype(watcher, segments, degree, stopband, weight)


@with_arguments("design::aliasing", bands=BANDS_HELP)
def reconstruction_error(prototype: poly_filter, oversampling: float = 2, *,
                         bands: int | None = None) -> float:
    """Distortion and aliasing together, in dB from the power of a white input."""
    freq = (np.arange(128) + 0.5) / 128
    if bands is not None:  # each place within a band, and each part of the whole
        freq = freq + np.floor(np.arange(128) * 0.618034 % 1 * bands)
    power = (np.abs(native.distortion(prototype, freq, bands=bands)) ** 2
             + native.aliasing(prototype, freq, oversampling, bands=bands) ** 2)
    return float(10 * np.log10(power.mean()))


@with_arguments("design::aliasing", bands=BANDS_HELP)
def plot_reconstruction(prototype: poly_filter, oversampling: float = 2,
                        path: str | os.PathLike[str] | None = None, *,
                        bands: int | None = None) -> Any:
    """Draws three neighbouring channels, and the distortion and aliasing across them.

    Of a cosine-modulated bank it draws the lowest bands. Returns the Matplotlib figure.

    path: where to save it, if anywhere
    """
    from matplotlib import figure, pyplot  # only plots need it

    make = pyplot.figure if path is None else figure.Figure
    drawing = make(figsize=(9, 7), layout="constrained")
    channels, errors = drawing.subplots(2, sharex=True)
    freq = np.linspace(-2, 2, 801) if bands is None else np.linspace(0, min(bands, 4), 801)
    for centre in [-1.0, 0.0, 1.0] if bands is None else [0.5, 1.5, 2.5, 3.5][:bands]:
        gains = prototype.frequency_response((freq - centre) * prototype.stretch)
        channels.plot(freq, decibels(gains), linewidth=1)
    errors.plot(freq, decibels(native.distortion(prototype, freq, bands=bands)),
                label="Linear distortion")
    errors.plot(freq, decibels(native.aliasing(prototype, freq, oversampling, bands=bands)),
                label="Aliasing")
    total = reconstruction_error(prototype, oversampling, bands=bands)
    bank = f"oversampled by {oversampling:g}" if bands is None else f"{bands} cosine bands"
    channels.set(title="Channels", ylabel="dB", ylim=(min(total, -60) - 40, 10))
    errors.set(title=f"Analysis then synthesis, {bank}: {total:.1f} dB",
               xlabel="Frequency / channel spacing", ylabel="dB", ylim=(total - 40, total + 25))
    errors.legend(loc="upper right")
    for axes in (channels, errors):
        axes.grid(alpha=0.3)
    if path is not None:
        drawing.savefig(path)
    return drawing
