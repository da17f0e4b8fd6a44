# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes a file beside its place and then renames it, so a failure leaves the old one whole."""
from __future__ import annotations

import errno
import io
import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path


def descriptor_of(path: Path) -> int | None:
    """What a name such as /dev/stdout stands for. To open it afresh would empty its file."""
    for _ in range(40):  # the links that Linux follows
        folder = Path(os.path.realpath(path.parent))
        if folder in (Path("/dev/fd"), Path(f"/proc/{os.getpid()}/fd")) and path.name.isdecimal():
            return int(path.name)
        if not path.is_symlink():
            break
        path = folder / path.readlink()
    return None


def shortened(name: str, most_bytes: int) -> str:
    name = name[:most_bytes]
    while len(os.fsencode(name)) > most_bytes:
        name = name[:-1]
    return name


def refuse_read_only(path: Path) -> None:
    """Renaming asks only the folder's leave, and root needs none, so the mode is looked at."""
    if path.is_file() and not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK)):
        raise PermissionError(errno.EACCES, "it is read-only, and is left as it was", str(path))


def _hidden_beside(target: Path, suffix: str) -> Path:
    return target.with_name(f".{shortened(target.name, 100)}.{os.urandom(4).hex()}.{suffix}")


class Draft:
    """An output while it is written. A pipe, a device or an open file is written directly.

    It has no buffer, so all that `write` has taken outlives the process.
    """

    def __init__(self, path: Path, place: Path | None = None,
                 descriptor: int | None = None) -> None:
        """It lies at `place` until it is committed, or else in a hidden file."""
        self.path, self.target = path, Path(os.path.realpath(path))
        self._descriptor = descriptor_of(path) if descriptor is None else descriptor
        self.is_direct = self._descriptor is not None or (path.exists() and not path.is_file())
        self.place = path if self.is_direct else place or _hidden_beside(self.target, "part")
        self._file: io.RawIOBase | None = None

    @contextmanager
    def naming_errors(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(self.path)) from None

    @property
    def file(self) -> io.RawIOBase:
        if self._file is None:
            raise ValueError(f"{self.path} is not open")
        return self._file

    def open(self) -> None:
        with self.naming_errors():
            if self._descriptor is not None:
                self._file = io.FileIO(self._descriptor, "w", closefd=False)
            elif self.is_direct:
                self._file = io.FileIO(self.place, "w")
            else:
                refuse_read_only(self.target)
                self._file = io.FileIO(self.place, "x+")
                if self.target.exists():
                    with suppress(PermissionError):  # FAT has no modes
                        self.place.chmod(self.target.stat().st_mode & 0o7777)

    def write(self, data: bytes | memoryview) -> None:
        left = memoryview(data)
        with self.naming_errors():
            while left:
                count = self.file.write(left)
                if count is None:  # a full pipe that was set not to block
                    import select
                    select.select([], [self.file], [])
                left = left[count:]

    def write_at(self, offset: int, data: bytes) -> None:
        self.file.seek(offset)
        self.write(data)
        self.file.seek(0, os.SEEK_END)

    def size(self) -> int:
        return os.fstat(self.file.fileno()).st_size

    def close(self) -> None:
        """Some file systems tell of a full disk only now."""
        with self.naming_errors(), self.file as file:
            # Waiting for the disk is slow, and only worth it when an old file is at stake.
            if not self.is_direct and self.target.exists():
                os.fsync(file.fileno())

    def abandon(self) -> None:
        """Closes it, and leaves it where it is."""
        if self._file:
            with suppress(OSError):
                self._file.close()

    def discard(self) -> None:
        self.abandon()
        if self._file and not self.is_direct:
            self.place.unlink(missing_ok=True)


def commit(drafts: Sequence[Draft]) -> None:
    """Puts closed drafts in their targets' places: all of them, or none."""
    moving, old = [draft for draft in drafts if not draft.is_direct], []
    with ExitStack() as undo:
        for draft in moving:
            with draft.naming_errors():
                if draft is not moving[-1] and draft.target.exists():
                    old.append(_hidden_beside(draft.target, "old"))
                    os.replace(draft.target, old[-1])
                    undo.callback(os.replace, old[-1], draft.target)
                os.replace(draft.place, draft.target)
                undo.callback(os.replace, draft.target, draft.place)
        undo.pop_all()
    for path in old:
        path.unlink()


def write_whole(draft: Draft, data: bytes) -> None:
    try:
        draft.open()
        draft.write(data)
        draft.close()
        commit([draft])
    finally:
        draft.discard()
