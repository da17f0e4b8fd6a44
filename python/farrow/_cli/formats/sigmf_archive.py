# SPDX-License-Identifier: GPL-3.0-or-later
"""SigMF archives: tar, perhaps compressed, or zip. They are read in place, and never unpacked."""
from __future__ import annotations

import bz2
import gzip
import lzma
import os
import posixpath
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..byte_stream import ByteStream, Seekable, Source
from ..console import warn
from .unpacking import Inflater, Member, Unpacked, zip_members

MOST_MEMBERS = 1000
LARGEST_HEADER = 1 << 20
LARGEST_EXTRAS = 256 << 20  # all members but the samples, since each must be unpacked to be passed
UNPACKERS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b\x08": gzip.open, b"\xfd7z": lzma.open, b"BZh": bz2.open}
FAULTS = (tarfile.TarError, zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, lzma.LZMAError,
          EOFError, RuntimeError, OverflowError, IndexError)


class _SmallReads:
    """tarfile reads a long name whole, at any size that the archive claims."""

    def __init__(self, file: Seekable) -> None:
        self._file, self._left = file, LARGEST_HEADER + 2048 * MOST_MEMBERS
        self.seek, self.tell = file.seek, file.tell

    def read(self, count: int) -> bytes:
        self._left -= count
        if not 0 <= count <= LARGEST_HEADER or self._left < 0:
            raise ValueError(f"a header in it is over {LARGEST_HEADER >> 20} MB, the limit")
        return self._file.read(count)


class Archive:
    def __init__(self, path: Path) -> None:
        self._path = path
        magic = Source(path).head(3)
        self._unpack, self._is_zip = UNPACKERS.get(magic), magic == b"PK\3"
        self._is_cut_off = False
        self.members: dict[str, Member] = {}
        extras = 0
        for count, member in enumerate(self._list()):
            extras += 0 if member.name.lower().endswith(".sigmf-data") else member.size
            if count == MOST_MEMBERS or extras > LARGEST_EXTRAS:
                raise ValueError(f"it has over {MOST_MEMBERS} members, or {LARGEST_EXTRAS >> 20} "
                                 "MB beside its samples, which are the limits")
            self.members[posixpath.normpath(member.name)] = member

    @contextmanager
    def _plain_errors(self) -> Iterator[None]:
        try:
            yield
        except (*FAULTS, OSError) as error:
            if isinstance(error, OSError) and error.errno:
                raise
            raise ValueError(f"the archive is damaged, or is none: {error}") from None

    @contextmanager
    def _opened(self) -> Iterator[Any]:
        with self._plain_errors(), (self._unpack or open)(self._path, "rb") as file:
            yield Unpacked(file) if self._unpack else file

    def _list(self) -> Iterator[Member]:
        with self._opened() as file:
            yield from self._list_zip(file) if self._is_zip else self._list_tar(file)

    def _list_zip(self, file: Any) -> Iterator[Member]:
        if zipfile.is_zipfile(file):
            with zipfile.ZipFile(file) as listed:
                yield from (Member(one.filename, one.file_size) for one in listed.infolist())
        else:
            self._is_cut_off = True
            yield from zip_members(file)

    def _list_tar(self, file: Seekable) -> Iterator[Member]:
        guarded: Any = _SmallReads(file)
        last = Member("", 0, 0)
        with tarfile.open(fileobj=guarded, mode="r:") as tar:
            try:
                for one in tar:
                    # Links and the like have no bytes here, and are never followed.
                    is_plain = one.isreg() and not one.issparse()
                    last = Member(one.name if is_plain else "", max(one.size, 0), one.offset_data)
                    yield last
            except tarfile.ReadError:
                self._is_cut_off = True
                there = file.seek(0, os.SEEK_END) - (last.start or 0)
                yield replace(last, size=max(0, min(last.size, there)))

    def source(self, member: Member) -> Source:
        @contextmanager
        def opened() -> Iterator[ByteStream]:
            with self._opened() as file:
                if member.start is None:
                    with zipfile.ZipFile(file) as listed, listed.open(member.name) as inner:
                        yield ByteStream(inner, member.size)
                else:
                    file.seek(member.start)
                    yield ByteStream(Unpacked(Inflater(file)) if member.is_deflated else file,
                                     member.size)

        return Source(self._path, opened, self._is_zip or bool(self._unpack))

    def recording(self) -> Member:
        """The metadata of its one recording. macOS adds files that start with ._"""
        found = [member for name, member in self.members.items()
                 if name.lower().endswith(".sigmf-meta")
                 and not posixpath.basename(name).startswith("._")]
        if len(found) != 1:
            names = ", ".join(repr(member.name[-60:]) for member in found[:4])
            if not found and self._is_cut_off:
                raise ValueError("it is cut off before its metadata")
            raise ValueError(f"it holds {len(found)} recordings"
                             + f" ({names}): unpack it, and name one" * bool(found))
        if self._is_cut_off:
            warn(f"{self._path} is cut off; converting what is there")
        return found[0]

    def beside(self, member: Member, name: str) -> Member:
        wanted = posixpath.normpath(posixpath.join(posixpath.dirname(member.name), name)).lower()
        for other in self.members:
            if other.lower() == wanted:
                return self.members[other]
        raise ValueError(f"it holds no file {name[-60:]!r}")
