# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads FLAC, Ogg, W64 and compressed WAV, through libsndfile."""
from __future__ import annotations

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from .. import signals
from ..byte_stream import PIECE, ByteStream, Source
from ..console import warn
from ..recording import Frames, Layout, Recording
from . import ogg, raw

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


def _beside(call: Callable[[], Any]) -> Any:
    """For libsndfile on a pipe. While it waits there, its thread runs no signal handler."""
    def run() -> None:
        try:
            outcome.set_result(call())
        except Exception as error:
            outcome.set_exception(error)

    from concurrent.futures import Future  # it is slow to load

    outcome: Future[Any] = Future()
    thread = threading.Thread(target=run, daemon=True)
    with signals.held():  # the file must not be closed under it
        thread.start()
        while thread.is_alive():
            thread.join(0.1)
    return outcome.result()


class _Rewindable:
    """A pipe as an endless file, since libsndfile seeks as it opens FLAC and W64."""

    FURTHEST = 16 << 20  # that it may look ahead: FLAC's largest block of metadata

    def __init__(self, stream: ByteStream) -> None:
        self._stream, self._place = stream, 0
        self.is_opening = True

    def seek(self, offset: int, whence: int) -> None:
        self._place = offset + {os.SEEK_CUR: self._place, os.SEEK_END: 2**62}.get(whence, 0)

    def tell(self) -> int:
        return self._place

    def read(self, count: int) -> bytes:
        ahead = self._place - self._stream.place
        data = self._stream.peek(count, ahead) if 0 <= ahead <= self.FURTHEST else b""
        if data and not self.is_opening:
            self._stream.skip(ahead + len(data))
        self._place += len(data)
        return data


class _Bytes:
    """A file for libsndfile, which does not tell if it is cut off. Its two ends do."""

    def __init__(self, source: Source) -> None:
        self._source, self._head, self._tail = source, source.head(24), b""

    def _feed(self, to: int) -> None:
        with suppress(OSError), open(to, "wb") as file, self._source.open() as stream:
            while data := stream.read_some(PIECE):
                self._tail = (self._tail + data)[-ogg.LARGEST_PAGE:]
                file.write(data)
                file.flush()

    def open(self) -> Any:
        import soundfile

        if self._source.pipe is None:
            return soundfile.SoundFile(os.open(self._source.path,
                                               os.O_RDONLY | getattr(os, "O_BINARY", 0)))
        with signals.ending_pipes(signals.STOPS), self._source.open() as stream:
            if self._head[:4] in (b"fLaC", b"riff"):
                sound = _beside(partial(soundfile.SoundFile, file := _Rewindable(stream)))
                file.is_opening = False
                return sound
            # The pipe's start has been read, so it gets a copy.
            reading, writing = os.pipe()
            threading.Thread(target=self._feed, args=[writing], daemon=True).start()
            return _beside(partial(soundfile.SoundFile, reading))

    def is_cut_off(self) -> bool:
        with self._source.open() as stream:
            stream.skip(max(0, (stream.size or 0) - ogg.LARGEST_PAGE))
            tail = self._tail if self._source.pipe else stream.read(ogg.LARGEST_PAGE)
        if self._head[:4] == b"OggS":
            return not ogg.ends_a_stream(tail)
        claimed = {b"riff": int.from_bytes(self._head[16:24], "little"),
                   b"RIFF": 8 + int.from_bytes(self._head[4:8], "little"),
                   b"RIFX": 8 + int.from_bytes(self._head[4:8], "big")}.get(self._head[:4], 0)
        # A program that writes to a pipe cannot know the size, and gives a huge one.
        return stream.place + 8 < claimed and not (self._source.pipe and claimed > 2**31 - 2**16)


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
    data = _Bytes(source)
    with plain_errors(None):
        opened = data.open()
    encoding = next((name for name in SUBTYPES if SUBTYPES[name] == opened.subtype), "s16")
    is_known = not source.pipe and opened.frames < 2**62
    layout = Layout(opened.samplerate, opened.channels, False, encoding,
                    opened.frames if is_known else None)
    # A lossy decoder that starts elsewhere may not give the same samples.
    can_seek = is_known and opened.subtype in SUBTYPES.values()
    promised = opened.frames if opened.format == "FLAC" and opened.frames < 2**62 else 0
    if not source.pipe:
        opened.close()

    def opened_near(first: int) -> tuple[Any, int]:
        if source.pipe:
            return opened, 0
        if can_seek and first:
            sound = data.open()
            with suppress(RuntimeError):  # a damaged file must be read from its start
                return sound, sound.seek(first)
            sound.close()
        return data.open(), 0

    def blocks(frames: int, first: int = 0, exact: bool = False) -> Iterator[Frames]:
        with plain_errors(source.path):
            sound, place = opened_near(first)
            if source.pipe:
                frames = min(frames, int(raw.LONGEST_WAIT * sound.samplerate) + 1)
            with sound:
                sound.seekable = lambda: False  # or soundfile seeks after each read, which may fail
                decode = partial(_decoded, sound, frames, np.float64 if exact else np.float32)
                is_damaged, count = False, 1
                while count and not is_damaged:
                    block, is_damaged = _beside(decode) if source.pipe else decode()
                    count = len(block)
                    if place + count > max(first, place):
                        yield block[max(0, first - place):]
                    place += count
        if is_damaged or place < promised or data.is_cut_off():
            warn(f"{source.path} is cut off or damaged after {place} samples; converting what is "
                 "there")

    return Recording(layout, blocks, [source.path], pipe=source.pipe, can_seek=can_seek)
