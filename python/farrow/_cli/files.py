# SPDX-License-Identifier: GPL-3.0-or-later
"""Outputs that appear whole or not at all, and never in place of an input."""
from __future__ import annotations

import os
import stat
from collections.abc import Iterable, Sequence
from pathlib import Path

from .._replace import Draft, descriptor_of, refuse_read_only, shortened
from .console import ask, warn

PIPE = Path("-")


def _identity(path: Path, pipe: int) -> tuple[int, int] | None:
    try:
        status = os.fstat(pipe) if path == PIPE else path.stat()
    except OSError:
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


def identities(inputs: Iterable[Path]) -> set[object]:
    return {found for path in inputs if (found := _identity(path, 0))}


def refuse_overwriting(read: set[object], outputs: Iterable[Path]) -> None:
    for path in outputs:
        if _identity(path, 1) in read:
            name = "standard output" if path == PIPE else path
            raise ValueError(f"{name} is the input: name another output")


def allow_replacing(paths: Iterable[Path], force: bool, no_clobber: bool,
                    stdin_is_signal: bool) -> None:
    """Asks at a terminal. A script has none, and may well replace its own output."""
    existing = [path for path in paths if open_as(path) is None and path.is_file()]
    for path in existing:
        refuse_read_only(path)
    if force or not existing:
        return
    names = (", ".join(map(str, existing[:3]))
             + f" and {len(existing) - 3} more" * (len(existing) > 3))
    answer = False if no_clobber else ask(f"replace {names}?", stdin_is_signal)
    if answer is None:
        warn(f"replacing {names}; --no-clobber would refuse, and --force keep quiet")
    elif not answer:
        raise ValueError(f"{names}: it exists, and is left as it was")


def folder_in(text: str, inputs: int) -> Path | None:
    """The output, if it is a folder. One that is typed with a slash at its end is made."""
    if text.endswith(("/", os.sep)):
        Path(text).mkdir(parents=True, exist_ok=True)
    if text != str(PIPE) and Path(text).is_dir():
        return Path(text)
    if inputs > 1:
        raise ValueError(f"with several inputs the last name must be a folder, and {text} is none: "
                         "add one, with a / at its end")
    return None


def is_stream(path: Path) -> bool:
    """A pipe or a device, which cannot be sought in or replaced."""
    return path == PIPE or (path.exists() and not path.is_file() and not path.is_dir())


def open_as(output: Path) -> int | None:
    """Its descriptor, if the caller has opened it."""
    return 1 if output == PIPE else descriptor_of(output)


def can_rewind(output: Path) -> bool:
    """Whether a header can be finished after the samples."""
    if (descriptor := open_as(output)) is None:
        return not is_stream(output)
    if os.name != "posix" or not stat.S_ISREG((status := os.fstat(descriptor)).st_mode):
        return False
    import fcntl
    return not status.st_size and not fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_APPEND


def drafts_of(paths: Sequence[Path], is_live: bool = False) -> list[Draft]:
    """Those of a live recording are in plain sight, since a crash leaves nothing else of it."""
    def unfinished(path: Path, copy: int) -> Path:
        target = Path(os.path.realpath(path))
        label = "unfinished" + f"-{copy}" * (copy > 1)
        return target.parent / f"{shortened(target.stem, 200)}.{label}{target.suffix[:20]}"

    copy = int(is_live)
    while copy and any(os.path.lexists(unfinished(path, copy)) for path in paths):
        copy += 1
    return [Draft(path, unfinished(path, copy) if copy else None, open_as(path)) for path in paths]
