# SPDX-License-Identifier: GPL-3.0-or-later
"""What every kind of recording is, to the converter."""
from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol

import numpy as np

from .byte_stream import Pipe
from .console import warn

# A row for each instant, with I and Q side by side; full scale is 1. It is float32, or float64 for
# a conversion that must keep every code.
Frames = np.ndarray[Any, np.dtype[np.floating[Any]]]


@dataclass(frozen=True)
class Layout:
    rate: float
    channels: int
    is_complex: bool
    encoding: str  # s, u or f for signed, unsigned or float, then the bits
    frames: int | None = None  # if known
    zero: float = 0  # in codes, from the middle one: -0.5 in raw unsigned samples, as in an RTL-SDR
    order: str = "<"
    spare_bits: int = 0  # above full scale: SDRangel keeps 24 bits in 32

    @property
    def columns(self) -> int:
        return self.channels * (2 if self.is_complex else 1)

    @property
    def bits(self) -> int:
        return int(self.encoding[1:])

    @property
    def frame_bytes(self) -> int:
        return self.columns * self.bits // 8


class Reader(Protocol):
    def __call__(self, frames: int, first: int = 0, exact: bool = False) -> Iterator[Frames]:
        """Blocks of up to that many frames, from that one on."""


class Writer(Protocol):
    count: int  # of the frames in the file

    def put(self, frames: Frames) -> None: ...
    def finish(self) -> None: ...

    def salvage(self) -> None:
        """After a failure at any point, cuts back to a valid file. It needs no more room."""


@dataclass
class Recording:
    layout: Layout
    read: Reader
    files: list[Path]
    kind: str = ""  # the name of its format
    pipe: Pipe | None = None
    can_seek: bool = False  # quickly
    container: str = ""  # for a WAV file: WAV, WAVEX or RF64
    channel_mask: int | None = None
    looks_like_iq: bool = False
    may_have_local_time: bool = False
    # What is known of its frequency and time is kept as SigMF, whatever its format.
    sigmf: dict[str, Any] = field(default_factory=lambda: {
        "global": {}, "captures": [], "annotations": []})
    reasons: dict[str, str] = field(default_factory=dict)  # for its format, rate, center and time
    remarks: list[str] = field(default_factory=list)
    check: Callable[[], None] | None = None  # reads it all, and warns if it is damaged

    def first_capture(self) -> dict[str, Any]:
        if not self.sigmf["captures"]:
            self.sigmf["captures"].append({"core:sample_start": self.sigmf["global"].get(
                "core:offset", 0)})
        capture: dict[str, Any] = self.sigmf["captures"][0]
        return capture

    def centers(self) -> set[float]:
        return {capture["core:frequency"] for capture in self.sigmf["captures"]
                if "core:frequency" in capture}

    def learn(self, reason: str, center: float | None, time: str | None) -> None:
        """Takes what it does not know yet."""
        if center is not None and not self.centers():
            self.first_capture()
            for capture in self.sigmf["captures"]:
                capture["core:frequency"] = int(center) if center % 1 == 0 else center
            self.reasons["center"] = reason
        if time is not None and "core:datetime" not in self.first_capture():
            self.first_capture()["core:datetime"] = time
            self.reasons["time"] = reason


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
        number = frames.dtype.type
        top = limit - max(1, limit * float(np.finfo(number).epsneg))  # the last that it holds
        with np.errstate(over="ignore", invalid="ignore"):
            values = frames * number(limit)
            if zero:
                values += number(zero)
            np.rint(values, out=values)
            if values.size and not (values.min() >= -limit and values.max() <= top):
                self.clipped += values.size - np.count_nonzero((values >= -limit) & (values <= top))
                values = np.clip(np.nan_to_num(values), -limit, top)
        return np.asarray(values, number)
