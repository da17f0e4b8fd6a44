# SPDX-License-Identifier: GPL-3.0-or-later
"""Compares our filter's response with that of the old taps."""
from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .scope import Stays

FLAT_DB, WITHIN_DB = 0.05, 0.15
USUAL_DB, DEEPEST_DB = 80, 130  # our blocks' default attenuation, and their limit
_POINTS = 400  # evenly spread over a band, and as many beside its edges

Gains = Callable[[NDArray[Any]], Any]  # at those frequencies


@dataclass(frozen=True)
class Finding:
    """How ours compares, in the report's words."""

    passband: str
    is_steeper: bool
    stopband: str = ""

    def __str__(self) -> str:
        return ", ".join(filter(None, [self.passband, self.stopband]))


def _decibels(gain: NDArray[Any]) -> NDArray[Any]:
    return np.asarray(20 * np.log10(np.maximum(np.abs(gain), 1e-12)))


def _sample(chosen: NDArray[Any]) -> NDArray[Any]:
    places = np.flatnonzero(chosen)
    edges = np.flatnonzero(np.diff(chosen))
    reach = min(_POINTS // (2 * len(edges) + 1), 48)
    beside = np.clip(edges[:, None] + np.arange(-reach, reach + 2), 0, len(chosen) - 1).ravel()
    return np.union1d(places[::len(places) // _POINTS + 1], beside[chosen[beside]][:4 * _POINTS])


def impulse_response(kernel: Any, *channels: int) -> NDArray[Any]:
    impulse = np.zeros((*channels, 2 * int(kernel.latency()) + 5), np.complex64)
    impulse[..., impulse.shape[-1] // 2] = 1
    return np.array([*kernel.process(impulse), *kernel.flush()], complex)


def response_of(taps: NDArray[Any], rate: float) -> Gains:
    return lambda freq: np.polyval(taps, np.exp(2j * np.pi * freq / rate))


class Response:
    """Of taps whose gain is 1, at frequencies up to `reach` in the unit of `rate`."""

    def __init__(self, taps: ArrayLike, rate: float, reach: float = math.inf) -> None:
        taps = np.asarray(taps)
        if not 0 < len(taps) <= 2 ** 21 or not np.isfinite(taps).all() or rate <= 0:
            raise Stays(f"its {len(taps)} taps make no filter that can be checked")
        size = 2 ** math.ceil(math.log2(min(max(32 * len(taps), 4096), 2 ** 23)))
        level = _decibels(np.fft.fftshift(np.fft.fft(taps, size)))
        freq = (np.arange(size) / size - 0.5) * rate
        # The stopband starts where the skirt falls to the highest sidelobe. The rectangular
        # window's is the highest of any, at -13 dB.
        is_lobe = (level > np.roll(level, 1)) & (level >= np.roll(level, -1)) & (level < -12)
        self.floor = max(float(level[is_lobe].max()), -DEEPEST_DB) if is_lobe.any() else None
        self.freq, self.level = freq[np.abs(freq) <= reach], level[np.abs(freq) <= reach]

    def attenuation(self) -> int:
        return max(USUAL_DB, math.ceil(-(self.floor or 0)))

    def compare(self, ours: Gains, is_pulse: bool = False) -> Finding:
        """What it finds, if ours is as good."""
        def levels(chosen: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
            places = _sample(chosen)
            return self.level[places], _decibels(ours(self.freq[places]))

        # A pulse's skirt shapes the symbols, so it must be kept too.
        old, new = levels(self.level > -10 if is_pulse else np.abs(self.level) <= FLAT_DB)
        error = float(np.abs(new - old).max(initial=0))
        if error > 20:
            raise Stays("ours would stop a part that it passes, or lets alias")
        if not error <= WITHIN_DB:
            raise Stays(f"ours would differ by {error:.2g} dB in its passband")
        # A wide skirt may be in use: what lost only 1 dB must not lose half.
        if not levels(self.level > -1)[1].min(initial=0) > -6:
            raise Stays("ours would be narrower")
        found = f"passband within {max(error, 0.01):.2f} dB"
        # A skirt that is wider than its band shapes the signal, and ours has another shape.
        old, new = levels(self.level > -12)
        is_steeper = bool((old - new).max(initial=0) > 6)
        if is_steeper:
            worst = np.argmax(old - new)
            found += (f" (but its skirt is steeper: {-new[worst]:.0f} dB down where it was "
                      f"{-old[worst]:.0f})")
        if self.floor is None or not (self.level <= self.floor).any():
            return Finding(found, is_steeper)
        leak = float(levels(self.level <= self.floor)[1].max())
        if not leak <= self.floor + (1 if is_pulse else 0):  # a pulse has the same sidelobes
            raise Stays(f"ours would stop {-leak:.0f} dB where it stops {-self.floor:.0f}")
        return Finding(found, is_steeper,
                       f"stopband {-max(leak, -DEEPEST_DB):.0f} dB down (was {-self.floor:.0f})")
