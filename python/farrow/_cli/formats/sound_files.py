# SPDX-License-Identifier: GPL-3.0-or-later
"""FLAC, Ogg, W64 and compressed WAV, through libsndfile."""
from __future__ import annotations

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from ..byte_stream import PIECE, Source
from ..recording import Frames, Layout, Quantizer, Recording, Write

MAGICS = {b"fLaC": "flac", b"OggS": "ogg", b"riff": "w64", b"RIFX": "wav"}
SUBTYPES = {"s8": "PCM_S8", "u8": "PCM_U8", "s16": "PCM_16", "s24": "PCM_24", "s32": "PCM_32",
            "f32": "FLOAT", "f64": "DOUBLE"}
ENCODINGS = {"flac": ["s8", "s16", "s24"], "ogg": ["f32"],
             "w64": ["u8", "s16", "s24", "s32", "f32", "f64"]}


@contextmanager
def _plain_errors(path: Path | None) -> Iterator[None]:
    try:
        yield
    except RuntimeError as error:
        raise ValueError(f"{path}: " * bool(path) + getattr(error, "error_string",
                                                            str(error))) from None


def _descriptor(source: Source) -> int:
    """Of the file, or of a copy of a pipe, whose start has already been read."""
    def copy(to: int, closes: bool) -> None:
        with open(to, "wb", closefd=closes) as file, source.open() as stream:
            while data := stream.read(PIECE // 16):
                file.write(data)

    def feed(to: int) -> None:
        with suppress(OSError):
            copy(to, True)

    if source.pipe is None:
        return os.open(source.path, os.O_RDONLY | getattr(os, "O_BINARY", 0))
    if source.head(4) in (b"fLaC", b"riff"):  # libsndfile seeks in these
        import tempfile
        with tempfile.TemporaryFile() as file, source.pipe.ending_at_ctrl_c():
            copy(file.fileno(), False)
            file.seek(0)
            return os.dup(file.fileno())
    reading, writing = os.pipe()
    threading.Thread(target=feed, args=[writing], daemon=True).start()
    return reading


def read(source: Source) -> Recording:
    import soundfile

    with _plain_errors(None):
        opened = soundfile.SoundFile(_descriptor(source))
    encoding = next((name for name in SUBTYPES if SUBTYPES[name] == opened.subtype), "s16")
    is_known = opened.seekable() and opened.frames < 2**62
    layout = Layout(opened.samplerate, opened.channels, False, encoding,
                    opened.frames if is_known else None)
    # A lossy decoder that starts elsewhere may not give the same samples.
    can_seek = is_known and not source.pipe and opened.subtype in SUBTYPES.values()
    if not source.pipe:
        opened.close()

    def blocks(frames: int, first: int = 0, exact: bool = False) -> Iterator[Frames]:
        with _plain_errors(source.path), (
                opened if source.pipe else soundfile.SoundFile(_descriptor(source))) as sound:
            if first:
                sound.seek(first)
            if not is_known:  # soundfile would seek after each read, and fail
                sound.seekable = lambda: False
            while len(block := sound.read(frames, "float64" if exact else "float32", True)):
                yield block

    return Recording(layout, blocks, [source.path], pipe=source.pipe, can_seek=can_seek)


@contextmanager
def write(path: Path, kind: str, layout: Layout, quantize: Quantizer) -> Iterator[Write]:
    import soundfile

    def put(frames: Frames) -> None:
        values: Any = frames
        if layout.encoding[0] != "f":  # libsndfile takes 32 bits, and drops the low ones
            values = quantize(frames, layout.bits).astype("int32") << (32 - layout.bits)
        try:
            for first in range(0, len(values), 1 << 15):  # more overflows the Vorbis coder's stack
                sound.write(values[first:first + (1 << 15)])
        except (AssertionError, RuntimeError):  # soundfile asserts that all was written
            raise OSError("cannot write the output: is the disk full?") from None

    most_rate, most_columns = {"flac": (655_350, 8), "ogg": (200_000, 255)}.get(kind, (2**31, 1024))
    if layout.rate > most_rate or layout.columns > most_columns:
        raise ValueError(f"{kind} holds at most {most_rate} Hz and {most_columns} channels")
    with _plain_errors(None):
        sound = soundfile.SoundFile(
            str(path), "w", int(layout.rate), layout.columns,
            "VORBIS" if kind == "ogg" else SUBTYPES[layout.encoding], format=kind.upper())
    with sound:
        yield put
