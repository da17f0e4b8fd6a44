# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads a file or a pipe from front to back, so that both give the same result."""
from __future__ import annotations

import os
import select
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path
from typing import Protocol

from . import signals
from .files import PIPE, is_stream

ALL = sys.maxsize
PIECE = 1 << 20


class Seekable(Protocol):
    def read(self, count: int, /) -> bytes: ...
    def seek(self, offset: int, whence: int = 0, /) -> int: ...
    def tell(self) -> int: ...


class ByteStream:
    def __init__(self, file: Seekable | Pipe, size: int | None) -> None:
        """It starts where the file stands. A pipe has no size."""
        self._file, self.size, self.place = file, size, 0
        self._ahead = bytearray()

    def _more(self, count: int) -> bytes:
        left = ALL if self.size is None else self.size - self.place - len(self._ahead)
        return self._file.read(min(count, left)) if count and left else b""

    def peek(self, count: int, skipped: int = 0) -> bytes:
        while (short := skipped + count - len(self._ahead)) > 0 and (more := self._more(short)):
            self._ahead += more
        return bytes(self._ahead[skipped:skipped + count])

    def read(self, count: int) -> bytes:
        """Fewer only at the end."""
        data = b"" if self._ahead else self._taken(count)
        if len(data) < count:
            rest = self.peek(count - len(data))
            del self._ahead[:len(rest)]
            self.place += len(rest)
            data += rest
        return data

    def read_some(self, count: int) -> bytes:
        """It waits only for the first byte."""
        return self.read(min(count, len(self._ahead))) if self._ahead else self._taken(count)

    def _taken(self, count: int) -> bytes:
        data = self._more(count)
        self.place += len(data)
        return data

    def has_more_by(self, deadline: float) -> bool:
        """Whether it is not yet that time, and more or the end comes before it is."""
        if not isinstance(self._file, Pipe):
            return True
        left = deadline - time.monotonic()
        return left > 0 and (bool(self._ahead) or self._file.is_ready_in(left))

    def skip(self, count: int) -> int:
        start = self.place
        self.read(min(count, len(self._ahead)))
        if self.size is not None and not isinstance(self._file, Pipe):
            rest = min(start + count, self.size) - self.place
            self._file.seek(rest, os.SEEK_CUR)
            self.place += rest
            return self.place - start
        while self.place < start + count and self.read(min(start + count - self.place, PIECE)):
            pass
        return self.place - start


class Pipe:
    """A signal may end it, since that is how a radio's program is stopped."""

    def __init__(self, path: Path) -> None:
        self._file = open(0 if path == PIPE else path, "rb", buffering=0, closefd=path != PIPE)
        self._last_bytes = PIECE  # what is on its way at the signal still counts

    def is_ready_in(self, seconds: float) -> bool:
        return os.name != "posix" or bool(select.select([self._file], [], [], seconds)[0])

    def read(self, count: int) -> bytes:
        while self._last_bytes:
            is_ending = signals.has_ended_pipes()
            if self.is_ready_in(0.1):
                data = self._file.read(min(count, self._last_bytes)) or b""
                self._last_bytes -= is_ending * len(data) if data else self._last_bytes
                return data
            if is_ending:
                self._last_bytes = 0
        return b""


class Source:
    """Bytes that can be read again and again, unless they come from a pipe."""

    def __init__(self, path: Path,
                 opener: Callable[[], AbstractContextManager[ByteStream]] | None = None,
                 is_packed: bool = False) -> None:
        self.path, self.is_packed = path, is_packed
        self.pipe = Pipe(path) if opener is None and is_stream(path) else None
        self.open: Callable[[], AbstractContextManager[ByteStream]] = opener or self._open_file
        if self.pipe:
            stream = ByteStream(self.pipe, None)
            self.open = lambda: nullcontext(stream)

    @contextmanager
    def _open_file(self) -> Iterator[ByteStream]:
        with open(self.path, "rb") as file:
            yield ByteStream(file, os.fstat(file.fileno()).st_size)

    def head(self, count: int) -> bytes:
        with self.open() as stream:
            return stream.peek(count)
