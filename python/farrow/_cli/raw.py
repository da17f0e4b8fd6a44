# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples with no header, in files or pipes."""
from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from .console import warn
from .files import PIPE, is_stream
from .recording import Frames, Layout, Quantizer, Recording, Write

FORMATS = ["cf32", "f32", "cs16", "s16", "cs8", "cu8"]
ALIASES = {"fc32": "cf32", "cfile": "cf32", "sc16": "cs16", "ci16": "cs16", "sc8": "cs8",
           "ci8": "cs8"}


def layout_of(name: str, rate: float) -> Layout:
    return Layout(rate, 1, name.startswith("c"), name.lstrip("c"))


def _dtype(layout: Layout, order: str) -> np.dtype[Any]:
    return np.dtype(f"{order}{layout.encoding[0].replace('s', 'i')}{layout.bits // 8}")


def _decode(data: bytes, layout: Layout, order: str) -> Frames:
    values = np.frombuffer(data, _dtype(layout, order)).reshape(-1, layout.columns)
    if layout.encoding[0] == "f":
        with np.errstate(over="ignore"):
            return values.astype(np.float32, copy=False)
    limit = 2.0**(layout.bits - 1)
    frames: Frames = np.multiply(values, 1 / limit, dtype=np.float32)
    if layout.encoding[0] == "u":  # zero lies between two codes, as in an RTL-SDR
        frames -= np.float32(1 - 0.5 / limit)
    return frames


def _open(path: Path, mode: str) -> BinaryIO:
    name: Path | int = path if path != PIPE else (sys.stdin if mode == "r" else sys.stdout).fileno()
    if mode == "r":
        return open(name, "rb", closefd=path != PIPE)
    return open(name, "wb", closefd=path != PIPE)


def read(path: Path, layout: Layout, order: str = "<",
         stretches: Sequence[tuple[int, int]] | None = None) -> Recording:
    """`stretches` are where the samples start and end, in bytes, if they do not fill the file."""
    if stretches is None and not is_stream(path):
        with open(path, "rb") as file:  # to fail now, and not once the output is open
            stretches = [(0, file.seek(0, 2))]

    def blocks(frames: int) -> Iterator[Frames]:
        with _open(path, "r") as file:
            for start, end in stretches or [(0, sys.maxsize)]:
                if stretches:
                    file.seek(start)
                while data := file.read(min(frames * layout.frame_bytes, end - start)):
                    start += len(data)
                    if spare := len(data) % layout.frame_bytes:
                        warn(f"{path} ends inside a sample; its last {spare} bytes are left out")
                    yield _decode(data[:len(data) - spare], layout, order)

    size = sum(end - start for start, end in stretches) if stretches else None
    frames = None if size is None else size // layout.frame_bytes
    return Recording(replace(layout, frames=frames), blocks, [path])


@contextmanager
def write(path: Path, layout: Layout, quantize: Quantizer, order: str = "<",
          observe: Callable[[memoryview], object] = len) -> Iterator[Write]:
    def put(frames: Frames) -> None:
        values: Any = frames
        if layout.encoding[0] == "s":
            values = quantize(frames, layout.bits)
        elif layout.encoding[0] == "u":
            values = quantize(frames, layout.bits, -0.5) + 2.0**(layout.bits - 1) * np.ones(1)
        data = np.ascontiguousarray(values, _dtype(layout, order)).ravel().view(np.uint8).data
        observe(data)
        file.write(data)

    with _open(path, "w") as file:
        yield put
