# SPDX-License-Identifier: GPL-3.0-or-later
"""WAV and RF64 files, through libsndfile."""
from __future__ import annotations

import io
import os
import re
import struct
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import soundfile

from .console import warn
from .files import PIPE, is_stream
from .recording import Frames, Layout, Quantizer, Recording, Write

SUBTYPES = {"u8": "PCM_U8", "s16": "PCM_16", "s24": "PCM_24", "s32": "PCM_32", "f32": "FLOAT",
            "f64": "DOUBLE"}
LARGEST_RIFF = 2**32 - 2**16  # bytes of samples, with room for any header


def _chunks(file: BinaryIO, place: int) -> Iterator[tuple[bytes, int, int]]:
    """The name, start and claimed size of each chunk, for as long as they look like chunks."""
    while True:
        file.seek(place)
        head = file.read(8)
        if len(head) < 8 or not re.fullmatch(rb"[A-Za-z_][\w ]{3}", head[:4]):
            return
        size = int.from_bytes(head[4:], "little")
        yield head[:4], place + 8, size
        place += 8 + size + size % 2


def _misplaced_end(path: Path) -> tuple[int, int] | None:
    """Where the samples start and how many bytes the header claims, if that is wrong.

    libsndfile says nothing of a file that is cut off, and believes a length that is too short.
    """
    with open(path, "rb") as file:
        kind, total = file.read(4), file.seek(0, os.SEEK_END)
        long_size = None
        for name, start, size in _chunks(file, 12) if kind in (b"RIFF", b"RF64") else []:
            if name == b"ds64" and start + 16 <= total:
                long_size = struct.unpack("<8xQ", file.read(16))[0]
            elif name == b"data":
                size = size if long_size is None else long_size
                if start + size > total:
                    return start, size
                file.seek(start + size)
                if total - start - size < 8 or re.match(rb"\0?(TAG|ID3)", file.read(4)):
                    return None
                for after in (start + size + size % 2, start + size):  # some leave out the padding
                    if any(end + more <= total for _, end, more in _chunks(file, after)):
                        return None
                return start, size
    return None


class _Tail(io.RawIOBase):
    """A file from some byte on."""

    def __init__(self, path: Path, start: int) -> None:
        self._file, self._start = io.FileIO(path), start
        self._file.seek(start)

    def readinto(self, buffer: Any) -> int | None:
        return self._file.readinto(buffer)

    def seek(self, place: int, whence: int = os.SEEK_SET) -> int:
        shift = self._start if whence == os.SEEK_SET else 0
        return self._file.seek(place + shift, whence) - self._start


@contextmanager
def _named_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except RuntimeError as error:
        raise ValueError(f"{path}: {getattr(error, 'error_string', error)}") from None


def read(path: Path, iq: bool, rate: float | None) -> Recording:
    wrong = None if is_stream(path) else _misplaced_end(path)
    with _named_errors(path):
        sound = soundfile.SoundFile(0 if path == PIPE else os.open(path, os.O_RDONLY))
        container = sound.format
        encoding = next((name for name in SUBTYPES if SUBTYPES[name] == sound.subtype), "")
        if wrong:
            start, claimed = wrong
            warn(f"{path} has {path.stat().st_size - start} bytes of samples where its header says "
                 f"{claimed}; converting what is there")
            if encoding:
                sound = soundfile.SoundFile(_Tail(path, start), "r", sound.samplerate,
                                            sound.channels, sound.subtype, "LITTLE", "RAW")
    if iq and sound.channels % 2:
        raise ValueError(f"--iq needs pairs of channels, but {path} has {sound.channels}")

    def blocks(frames: int) -> Iterator[Frames]:
        with _named_errors(path), sound:
            while len(block := sound.read(frames, "float32", always_2d=True)):
                yield block

    layout = Layout(rate or sound.samplerate, sound.channels // (2 if iq else 1), iq,
                    encoding or "s16", sound.frames if sound.seekable() else None)
    return Recording(layout, blocks, [path], container)


def check(path: Path, layout: Layout) -> None:
    if is_stream(path):
        raise ValueError("a WAV file cannot go to a pipe: choose a raw --output-format")
    if not (layout.rate < 2**31 and float(layout.rate).is_integer()):
        raise ValueError(f"the rate is {layout.rate:.10g} Hz, but a WAV file needs a whole number "
                         "under 2**31: write SigMF or a raw format")


@contextmanager
def write(path: Path, layout: Layout, quantize: Quantizer, container: str) -> Iterator[Write]:
    sound: Any

    def create(kind: str) -> Any:
        return files.enter_context(soundfile.SoundFile(
            os.open(path, os.O_WRONLY | os.O_CREAT, 0o666), "w", int(layout.rate), layout.columns,
            SUBTYPES[layout.encoding], format=kind))

    def outgrow() -> Any:
        """Moves what is written into RF64, for an input whose length was not known."""
        sound.close()
        with soundfile.SoundFile(os.open(path, os.O_RDONLY)) as written:
            path.unlink()
            larger = create("RF64")
            kind = "float32" if layout.encoding[0] == "f" else "int32"
            while len(block := written.read(2**18 // layout.columns + 1, kind)):
                larger.write(block)
        return larger

    def put(frames: Frames) -> None:
        nonlocal sound
        size = (sound.frames + len(frames)) * layout.frame_bytes
        if size > LARGEST_RIFF and sound.format != "RF64":
            sound = outgrow()
        values: Any = frames
        if layout.encoding[0] != "f":  # libsndfile takes 16 or 32 bits, and drops the low ones
            width = 16 if layout.bits <= 16 else 32
            values = quantize(frames, layout.bits).astype(f"int{width}")
            if width > layout.bits:
                values <<= width - layout.bits
        try:
            sound.write(values)
        except (AssertionError, RuntimeError):  # soundfile asserts that all was written
            raise OSError("cannot write the output: is the disk full?") from None

    large = (layout.frames or 0) * layout.frame_bytes > LARGEST_RIFF
    with ExitStack() as files:
        sound = create("RF64" if large or container == "RF64" else
                       "WAVEX" if container == "WAVEX" or layout.columns > 2 else "WAV")
        yield put
