# SPDX-License-Identifier: GPL-3.0-or-later
"""How nearly a channelizer and then a synthesizer return their input."""
from __future__ import annotations

import os
from typing import Any

import numpy as np

from .._native import design as native
from .._native import poly_filter
from ._plot import decibels
from ._progress import Progress, observer


def reconstruction_prototype(segments: int = 8, degree: int = 7, stopband: float = 1,
                             weight: float = 1, *, progress: Progress = None) -> poly_filter:
    """The prototype with which analysis then synthesis return the input most nearly.

    It serves any number of channels, at twice their spacing or more. `stopband` is in channel
    spacings, and `weight` is that of the stopband against the distortion.
    """
    with observer(progress) as watcher:
        return native.reconstruction_prototype(watcher, segments, degree, stopband, weight)


def reconstruction_error(prototype: poly_filter, oversampling: float = 2) -> float:
    """Distortion and aliasing together, in dB from the power of a white input."""
    freq = (np.arange(128) + 0.5) / 128
    power = (np.abs(native.distortion(prototype, freq)) ** 2
             + native.aliasing(prototype, freq, oversampling) ** 2)
    return float(10 * np.log10(power.mean()))


def plot_reconstruction(prototype: poly_filter, oversampling: float = 2,
                        path: str | os.PathLike[str] | None = None) -> Any:
    """Draws three neighbouring channels, and the distortion and aliasing across them."""
    from matplotlib import figure, pyplot  # only plots need it

    make = pyplot.figure if path is None else figure.Figure
    drawing = make(figsize=(9, 7), layout="constrained")
    channels, errors = drawing.subplots(2, sharex=True)
    freq = np.linspace(-2, 2, 801)
    for centre in (-1, 0, 1):
        gains = prototype.frequency_response((freq - centre) * prototype.stretch)
        channels.plot(freq, decibels(gains), linewidth=1)
    errors.plot(freq, decibels(native.distortion(prototype, freq)), label="Linear distortion")
    errors.plot(freq, decibels(native.aliasing(prototype, freq, oversampling)), label="Aliasing")
    total = reconstruction_error(prototype, oversampling)
    channels.set(title="Channels", ylabel="dB", ylim=(min(total, -60) - 40, 10))
    errors.set(title=f"Analysis then synthesis, oversampled by {oversampling:g}: {total:.1f} dB",
               xlabel="Frequency / channel spacing", ylabel="dB", ylim=(total - 40, total + 25))
    errors.legend(loc="upper right")
    for axes in (channels, errors):
        axes.grid(alpha=0.3)
    if path is not None:
        drawing.savefig(path)
    return drawing
