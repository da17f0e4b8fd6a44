# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes FLAC, Ogg and W64, through libsndfile."""
from __future__ import annotations

import os
from collections import deque
from typing import Any

from ..._replace import Draft
from .. import signals
from ..recording import Frames, Layout, Quantizer
from . import ogg
from .sound_files import SUBTYPES, plain_errors

SYNCS = {"flac": b"\xff\xf8", "ogg": ogg.SYNC}  # how a frame or a page starts


class _Watched:
    """The file that libsndfile writes to, since it passes over errors as it closes one.

    After an error the file no longer grows, and ends with the last whole frame or page.
    """

    def __init__(self, draft: Draft, sync: bytes | None) -> None:
        self._draft, self._sync = draft, sync
        self.error: OSError | None = None
        self.starts = deque([0], 2)  # of the last two frames or pages
        self.pieces = 0  # how many there are
        self._place = self._size = 0

    def seek(self, offset: int, whence: int) -> None:
        self._place = offset + {os.SEEK_CUR: self._place, os.SEEK_END: self._size}.get(whence, 0)

    def tell(self) -> int:
        return self._place

    def write(self, data: bytes) -> int:
        if not self.error:
            if self._sync and self._place == self._size and data.startswith(self._sync):
                self.starts.append(self._place)
                self.pieces += 1
            try:
                self._draft.write_at(self._place, data)
            except OSError as error:  # it cannot be raised through C
                self.error = error
        self._place += len(data)
        self._size = max(self._size, self._place)
        return len(data)


def check(kind: str, layout: Layout) -> None:
    most_rate, most_columns = {"flac": (655_350, 8), "ogg": (200_000, 255)}.get(kind, (2**31, 1024))
    if layout.rate > most_rate or layout.columns > most_columns:
        raise ValueError(f"{kind} holds at most {most_rate} Hz and {most_columns} channels")


class Writer:
    """Signals are held throughout, as what they raise would be lost on its way through C."""

    def __init__(self, draft: Draft, kind: str, layout: Layout, quantize: Quantizer) -> None:
        import soundfile

        self.count = 0
        self._draft, self._kind, self._layout, self._quantize = draft, kind, layout, quantize
        self._file = _Watched(draft, SYNCS.get(kind))
        with plain_errors(None):
            self._sound = soundfile.SoundFile(
                self._file, "w", int(layout.rate), layout.columns,
                "VORBIS" if kind == "ogg" else SUBTYPES[layout.encoding], format=kind.upper())
        self._start = self._file.tell()

    def put(self, frames: Frames) -> None:
        values: Any = frames
        if self._layout.encoding[0] != "f":  # libsndfile takes 32 bits, and drops the low ones
            bits = self._layout.bits
            values = self._quantize(frames, bits).astype("int32") << (32 - bits)
        with signals.held(), plain_errors(self._draft.path):
            for first in range(0, len(values), 1 << 15):  # more overflows the Vorbis coder's stack
                self._sound.write(values[first:first + (1 << 15)])
            self.count += len(frames)
        if self._file.error:
            raise self._file.error

    def finish(self) -> None:
        with signals.held(), plain_errors(self._draft.path):
            self._sound.close()
        if self._file.error:
            raise self._file.error

    def salvage(self) -> None:
        try:
            self.finish()
        except OSError:
            {"flac": self._end_flac, "ogg": self._end_ogg, "w64": self._end_w64}[self._kind]()

    def _read(self, offset: int, count: int) -> bytes:
        self._draft.file.seek(offset)
        return self._draft.file.read(count) or b""

    def _end_flac(self) -> None:
        """The length is the low 36 bits of the 8 bytes at 18. An MD5 of zeros is not checked."""
        self._draft.file.truncate(self._file.starts[-1])
        self.count = max(0, self._file.pieces - 1) * int.from_bytes(self._read(8, 2), "big")
        packed = int.from_bytes(self._read(18, 8), "big") >> 36 << 36 | self.count % 2**36
        self._draft.write_at(18, packed.to_bytes(8, "big") + bytes(16))

    def _end_ogg(self) -> None:
        start, end = self._file.starts[0], self._file.starts[-1]
        self._draft.file.truncate(end)
        page = self._read(start, end - start)
        self.count = ogg.samples_up_to(page)
        if self.count:
            self._draft.write_at(start, ogg.as_last(page))

    def _end_w64(self) -> None:
        """The sizes of the file and of its last chunk count their own 24 bytes of header."""
        self.count = max(0, self._draft.size() - self._start) // self._layout.frame_bytes
        size = self.count * self._layout.frame_bytes
        self._draft.file.truncate(self._start + size)
        self._draft.write_at(16, (self._start + size).to_bytes(8, "little"))
        self._draft.write_at(self._start - 8, (24 + size).to_bytes(8, "little"))
