# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads compressed data as far as it goes. The standard library gives up on what is cut off."""
from __future__ import annotations

import io
import os
import struct
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import IO, Any

from ..byte_stream import ALL, PIECE

ZIP_MAGIC = b"PK\3\4"
_ZIP_HEADER = struct.Struct("<4s2xHH8xI4xHH")
_STORED, _DEFLATED, _SIZES_FOLLOW = 0, 8, 8


@dataclass(frozen=True)
class Member:
    name: str
    size: int
    start: int | None = None  # in the archive, unless zipfile finds it
    is_deflated: bool = False


class Unpacked:
    """An unpacker's output, which simply ends where its input is cut off."""

    def __init__(self, file: Any) -> None:
        self._file, self._place = file, 0

    def read(self, count: int) -> bytes:
        parts = []
        with suppress(EOFError):
            while count > 0 and (data := self._file.read1(min(count, PIECE))):
                parts.append(data)
                count -= len(data)
                self._place += len(data)
        return b"".join(parts)

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        place = offset + {os.SEEK_CUR: self._place, os.SEEK_END: ALL}.get(whence, 0)
        if place < self._place:
            self._place = self._file.seek(0)
        while self.read(min(place - self._place, PIECE)):
            pass
        return self._place

    def tell(self) -> int:
        return self._place


class Inflater:
    """Of a zip file's member, from where the file stands. It leaves the file at its end."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._zlib = file, zlib.decompressobj(-zlib.MAX_WBITS)

    def read1(self, count: int) -> bytes:
        while not self._zlib.eof:
            packed = self._zlib.unconsumed_tail or self._file.read(io.DEFAULT_BUFFER_SIZE)
            data = self._zlib.decompress(packed, count)
            self._file.seek(-len(self._zlib.unused_data), os.SEEK_CUR)
            if data or not packed:
                return data
        return b""


def zip_members(file: IO[bytes]) -> Iterator[Member]:
    """By the header before each, for when the list at the file's end is lost."""
    end = file.seek(0, os.SEEK_END)
    file.seek(0)
    while len(head := file.read(_ZIP_HEADER.size)) == _ZIP_HEADER.size:
        magic, flags, method, size, name_size, extra_size = _ZIP_HEADER.unpack(head)
        if magic != ZIP_MAGIC or flags & 1:  # encrypted
            return
        name, extra = file.read(name_size), file.read(extra_size)
        start = file.tell()
        if method == _DEFLATED:
            size = Unpacked(Inflater(file)).seek(0, os.SEEK_END)
        elif method == _STORED and not flags & _SIZES_FOLLOW:
            if size == 2**32 - 1:  # it is in the Zip64 field
                size = int.from_bytes(extra.partition(b"\1\0\x10\0")[2][:8], "little")
            size = file.seek(min(start + size, end)) - start
        else:
            return
        yield Member(name.decode(errors="replace"), size, start, method == _DEFLATED)
        if flags & _SIZES_FOLLOW:  # in 12 to 24 bytes
            place = file.tell()
            file.seek(place + 12 + max(0, file.read(28)[12:].find(ZIP_MAGIC)))
