# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads FLAC, Ogg, W64 and compressed WAV, through libsndfile."""
from __future__ import annotations

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from .. import signals
from ..byte_stream import PIECE, Source
from ..console import warn
from ..recording import Frames, Layout, Recording
from . import ogg

MAGICS = {b"fLaC": "flac", b"OggS": "ogg", b"riff": "w64", b"RIFX": "wav"}
SUBTYPES = {"s8": "PCM_S8", "u8": "PCM_U8", "s16": "PCM_16", "s24": "PCM_24", "s32": "PCM_32",
            "f32": "FLOAT", "f64": "DOUBLE"}
ENCODINGS = {"flac": ["s8", "s16", "s24"], "ogg": ["f32"],
             "w64": ["u8", "s16", "s24", "s32", "f32", "f64"]}
SYSTEM_ERROR = 2  # libsndfile's code for one that is not the file's fault


@contextmanager
def plain_errors(path: Path | None) -> Iterator[None]:
    try:
        yield
    except RuntimeError as error:
        raise ValueError(f"{path}: " * bool(path) + getattr(error, "error_string",
                                                            str(error))) from None


class _Bytes:
    """A file for libsndfile, which does not tell if it is cut off. Its two ends do."""

    def __init__(self, source: Source) -> None:
        self._source, self._head = source, source.head(24)
        self._tail, self._size = b"", 0

    def _copy(self, to: int, closes: bool) -> None:
        with open(to, "wb", closefd=closes) as file, self._source.open() as stream:
            while data := stream.read(PIECE // 16):
                self._tail, self._size = (self._tail + data)[-ogg.LARGEST_PAGE:], stream.place
                file.write(data)

    def _feed(self, to: int) -> None:
        with suppress(OSError):
            self._copy(to, True)

    def descriptor(self) -> int:
        """Of the file, or of a copy of a pipe, whose start has already been read."""
        if self._source.pipe is None:
            with self._source.open() as stream:
                stream.skip(max(0, (stream.size or 0) - ogg.LARGEST_PAGE))
                self._tail, self._size = stream.read(ogg.LARGEST_PAGE), stream.place
            return os.open(self._source.path, os.O_RDONLY | getattr(os, "O_BINARY", 0))
        if self._head[:4] in (b"fLaC", b"riff"):  # libsndfile seeks in these
            import tempfile
            with tempfile.TemporaryFile() as file, signals.ending_pipes(signals.STOPS):
                self._copy(file.fileno(), False)
                file.seek(0)
                return os.dup(file.fileno())
        reading, writing = os.pipe()
        threading.Thread(target=self._feed, args=[writing], daemon=True).start()
        return reading

    def is_cut_off(self) -> bool:
        if self._head[:4] == b"OggS":
            return not ogg.ends_a_stream(self._tail)
        claimed = {b"riff": int.from_bytes(self._head[16:24], "little"),
                   b"RIFF": 8 + int.from_bytes(self._head[4:8], "little"),
                   b"RIFX": 8 + int.from_bytes(self._head[4:8], "big")}.get(self._head[:4], 0)
        # A program that writes to a pipe cannot know the size, and gives a huge one.
        return self._size + 1 < claimed and not (self._source.pipe and claimed > 2**31 - 2**16)


def _decoded(sound: Any, frames: int, number: type) -> tuple[Frames, bool]:
    """And whether the decoder met damage. soundfile then does not tell how far it got."""
    block: Frames = np.full((frames, sound.channels), np.nan, number)
    try:
        return sound.read(out=block), False
    except RuntimeError as error:
        if getattr(error, "code", 0) == SYSTEM_ERROR:
            raise
        return block[:np.count_nonzero(~np.isnan(block[:, -1]))], True


def read(source: Source) -> Recording:
    import soundfile

    data = _Bytes(source)
    with plain_errors(None):
        opened = soundfile.SoundFile(data.descriptor())
    encoding = next((name for name in SUBTYPES if SUBTYPES[name] == opened.subtype), "s16")
    is_known = opened.seekable() and opened.frames < 2**62
    layout = Layout(opened.samplerate, opened.channels, False, encoding,
                    opened.frames if is_known else None)
    # A lossy decoder that starts elsewhere may not give the same samples.
    can_seek = is_known and not source.pipe and opened.subtype in SUBTYPES.values()
    if not source.pipe:
        opened.close()

    def opened_near(first: int) -> tuple[Any, int]:
        if source.pipe:
            return opened, 0
        if can_seek and first:
            sound = soundfile.SoundFile(data.descriptor())
            with suppress(RuntimeError):  # a damaged file must be read from its start
                return sound, sound.seek(first)
            sound.close()
        return soundfile.SoundFile(data.descriptor()), 0

    def blocks(frames: int, first: int = 0, exact: bool = False) -> Iterator[Frames]:
        with plain_errors(source.path):
            sound, place = opened_near(first)
            with sound:
                sound.seekable = lambda: False  # or soundfile seeks after each read, which may fail
                is_damaged, count = False, 1
                while count and not is_damaged:
                    block, is_damaged = _decoded(sound, frames, np.float64 if exact else np.float32)
                    count = len(block)
                    if place + count > max(first, place):
                        yield block[max(0, first - place):]
                    place += count
        if is_damaged or place < (layout.frames or 0) or data.is_cut_off():
            warn(f"{source.path} is cut off or damaged after {place} samples; converting what is "
                 "there")

    return Recording(layout, blocks, [source.path], pipe=source.pipe, can_seek=can_seek)
