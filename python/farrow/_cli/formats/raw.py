# SPDX-License-Identifier: GPL-3.0-or-later
"""Plain samples, alone or inside another format, in files or pipes."""
from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ..._replace import Draft
from ..byte_stream import ALL, ByteStream, Source
from ..console import warn
from ..recording import Frames, Layout, Quantizer, Recording

ENCODINGS = ["f32", "f64", "s32", "s16", "s8", "u32", "u16", "u8"]
FORMATS = [prefix + encoding for encoding in ENCODINGS for prefix in ("c", "")]
ALIASES = {
    # GNU Radio's, UHD's and SigMF's.
    "cfile": "cf32", "fc32": "cf32", "fc64": "cf64", "sc32": "cs32", "sc16": "cs16", "sc8": "cs8",
    "ci32": "cs32", "ci16": "cs16", "ci8": "cs8", "cf32_le": "cf32", "ci16_le": "cs16",
    # inspectrum's.
    "c32": "cs32", "c16": "cs16", "c8": "cs8", "uc8": "cu8",
    # URH's, which count the bits of I and Q together.
    "complex": "cf32", "complex16s": "cs8", "complex16u": "cu8", "complex32s": "cs16",
    "complex32u": "cu16"}

LONGEST_WAIT = 0.25  # seconds for which samples from a pipe are held, and so what a crash loses

# Moves a stream to each run of samples, and gives its length, which may pass the stream's end.
Spans = Callable[[ByteStream], Iterator[int]]


def zero_of(encoding: str) -> float:
    return -0.5 if encoding[0] == "u" else 0


def layout_of(name: str, rate: float) -> Layout:
    encoding = name.lstrip("c")
    return Layout(rate, 1, name.startswith("c"), encoding, zero=zero_of(encoding))


def name_of(layout: Layout) -> str:
    return "c" * layout.is_complex + layout.encoding


def _dtype(layout: Layout) -> np.dtype[Any]:
    size = 4 if layout.bits == 24 else layout.bits // 8
    return np.dtype(f"{layout.order}{layout.encoding[0].replace('s', 'i')}{size}")


def _decode(data: bytes, layout: Layout, number: type[np.floating[Any]]) -> Frames:
    if layout.bits == 24:  # each with the byte before it, which is then shifted out
        values = np.ndarray(len(data) // 3, "<i4", b"\0" + data, strides=(3,)) >> 8
    else:
        values = np.frombuffer(data, _dtype(layout))
    values = values.reshape(-1, layout.columns)
    if layout.encoding[0] == "f":
        with np.errstate(over="ignore", invalid="ignore"):
            return values.astype(number, copy=False)
    limit = 2.0**(layout.bits - layout.spare_bits - 1)
    frames: Frames = np.multiply(values, 1 / limit, dtype=number)
    if layout.encoding[0] == "u":
        frames -= number(1 + layout.zero / limit)
    return frames


def encode(frames: Frames, layout: Layout, quantize: Quantizer) -> memoryview:
    values: Any = frames
    if layout.encoding[0] != "f":
        values = quantize(frames, layout.bits - layout.spare_bits, layout.zero)
    if layout.encoding[0] == "u":
        values = values + 2.0**(layout.bits - 1) * np.ones(1)
    with np.errstate(over="ignore", invalid="ignore"):
        data = np.ascontiguousarray(values, _dtype(layout)).ravel().view(np.uint8)
    return (data.reshape(-1, 4)[:, :3].ravel() if layout.bits == 24 else data).data


def _blocks(stream: ByteStream, spans: Spans, size: int, width: int,
            skipped: int) -> Iterator[bytes]:
    """Of that size, but for the last, and those that a slow pipe does not fill in time."""
    parts: list[bytes] = []
    held, due = 0, time.monotonic() + LONGEST_WAIT
    for left in spans(stream):
        passed = stream.skip(min(skipped, left))
        skipped, left = skipped - passed, left - passed
        while data := stream.read_some(min(size - held, left)):
            parts.append(data)
            held, left = held + len(data), left - len(data)
            if held == size or (held >= width and not stream.has_more_by(due)):
                block, whole = b"".join(parts), held - held % width
                yield block[:whole]
                parts = [block[whole:]] * (held > whole)
                held, due = held - whole, time.monotonic() + LONGEST_WAIT
    if parts:
        yield b"".join(parts)


def read(source: Source, layout: Layout, spans: Spans = lambda _: iter([ALL])) -> Recording:
    def blocks(frames: int, first: int = 0, exact: bool = False) -> Iterator[Frames]:
        width = layout.frame_bytes
        number: Any = np.float64 if exact else np.float32
        with source.open() as stream:
            for data in _blocks(stream, spans, frames * width, width, first * width):
                if spare := len(data) % width:
                    warn(f"{source.path} ends inside a sample; its last {spare} bytes are left out")
                yield _decode(data[:len(data) - spare], layout, number)

    if source.pipe is None:
        with source.open() as stream:
            layout = replace(layout, frames=sum(map(stream.skip, spans(stream)))
                             // layout.frame_bytes)
    return Recording(layout, blocks, [source.path], pipe=source.pipe,
                     can_seek=not (source.pipe or source.is_packed))


class Writer:
    def __init__(self, draft: Draft, layout: Layout, quantize: Quantizer) -> None:
        self.count = 0
        self._draft, self._layout, self._quantize = draft, layout, quantize
        self._start = 0  # of the samples

    def put(self, frames: Frames) -> None:
        self._write(encode(frames, self._layout, self._quantize))
        self.count += len(frames)

    def _write(self, data: memoryview) -> None:
        self._draft.write(data)

    def finish(self) -> None:
        pass

    def salvage(self) -> None:
        self.count = max(0, self._draft.size() - self._start) // self._layout.frame_bytes
        self._draft.file.truncate(self._start + self.count * self._layout.frame_bytes)
