# SPDX-License-Identifier: GPL-3.0-or-later
"""What every kind of recording is, to the converter."""
from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .console import warn

Frames = NDArray[np.float32]  # a row for each instant, with I and Q side by side; full scale is 1
Write = Callable[[Frames], None]


@dataclass(frozen=True)
class Layout:
    rate: float
    channels: int
    is_complex: bool
    encoding: str  # s, u or f for signed, unsigned or float, then the bits
    frames: int | None = None  # if known

    @property
    def columns(self) -> int:
        return self.channels * (2 if self.is_complex else 1)

    @property
    def bits(self) -> int:
        return int(self.encoding[1:])

    @property
    def frame_bytes(self) -> int:
        return self.columns * self.bits // 8


@dataclass
class Recording:
    layout: Layout
    read: Callable[[int], Iterator[Frames]]  # in blocks of up to that many frames
    files: list[Path]
    container: str = ""  # libsndfile's name for it
    sigmf: dict[str, Any] = field(default_factory=dict)


class Quantizer:
    """Rounds to integers, and counts the values that do not fit."""

    def __init__(self) -> None:
        self.clipped = 0

    def report(self) -> None:
        if self.clipped:
            warn(f"{self.clipped} samples clipped; a float output would keep them")

    def __call__(self, frames: Frames, bits: int, zero: float = 0) -> Frames:
        """From -2**(bits - 1) up, with the signal's 0 at `zero`."""
        limit = 2.0**(bits - 1)
        top = limit - max(1, limit / 2**24)  # the last that single precision holds
        with np.errstate(over="ignore", invalid="ignore"):
            values = frames * np.float32(limit)
            if zero:
                values += np.float32(zero)
            np.rint(values, out=values)
            if values.size and not (values.min() >= -limit and values.max() <= top):
                self.clipped += values.size - np.count_nonzero((values >= -limit) & (values <= top))
                values = np.clip(np.nan_to_num(values), -limit, top)
        return np.asarray(values, np.float32)
