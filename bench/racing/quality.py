# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures any resampler with tones, knowing nothing of its delay."""
from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from gnuradio import farrow
from numpy.typing import NDArray

Signal = NDArray[Any]
LOBE = 7  # bins on each side of a tone that its window fills


@dataclass(frozen=True)
class Quality:
    spur_db: float  # the worst, below the input
    error_db: float  # the passband gain furthest from 1

    def meets(self, spec: farrow.filter_spec) -> bool:
        # The window reads a spur to a tenth of a decibel.
        return bool(self.spur_db >= spec.attenuation_db - 0.1
                    and self.error_db <= spec.ripple_db / 2)


def measure(convert: Callable[[Signal], Signal], ratio: float, spec: farrow.filter_spec,
            real: bool = False, tones: int = 12) -> Quality:
    """Sweeps the passband and stopband. Only the end of each record counts, so `convert`
    may carry state from one tone to the next."""
    lower = min(ratio, 1)
    passband = list(spec.passband * lower * np.sqrt(np.linspace(0.02, 1, tones)))
    stop = spec.stopband * lower
    stopband = [] if stop > 0.499 else list(stop * (0.499 / stop) ** np.linspace(0, 1, tones) ** 2)
    periods = 1024 if ratio > 0.01 else 256
    n = np.arange(int(3 * periods / lower))
    size = int(periods * max(ratio, 1))
    window = np.kaiser(size, 18)
    bins = np.fft.fftfreq(8 * size, 1)
    spur = error = 0.0
    for freq in passband + stopband:
        x = np.exp(2j * np.pi * freq * n).astype(np.complex64)
        y = 2 * convert(x.real.copy()) if real else convert(x)
        if not np.isfinite(y).all():
            raise ArithmeticError("the output is not finite")
        levels = np.abs(np.fft.fft(y[-size:] * window, 8 * size)) / window.sum()
        levels[bins < 0] *= not real
        if freq < stop:
            near = np.abs(bins - freq / ratio) * size < LOBE
            power = np.sum(levels[near] ** 2) * window.sum() ** 2 / (8 * size * np.sum(window**2))
            error = max(error, abs(10 * np.log10(power)))
            levels = levels[~near]
        spur = max(spur, levels.max())
    return Quality(-20 * np.log10(spur), error)
