# SPDX-License-Identifier: GPL-3.0-or-later
"""Outputs that appear whole or not at all, and never in place of an input."""
from __future__ import annotations

import os
import stat
from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

from .._replace import replacing

PIPE = Path("-")


def _identity(path: Path, pipe: int) -> tuple[int, int] | None:
    try:
        status = os.fstat(pipe) if path == PIPE else path.stat()
    except OSError:
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


def refuse_overwriting(inputs: Iterable[Path], outputs: Iterable[Path]) -> None:
    read = {_identity(path, 0) for path in inputs} - {None}
    for path in outputs:
        if _identity(path, 1) in read:
            name = "standard output" if path == PIPE else path
            raise ValueError(f"{name} is the input: name another output")


def is_stream(path: Path) -> bool:
    """A pipe or a device, which cannot be sought in or replaced."""
    return path == PIPE or (path.exists() and not path.is_file() and not path.is_dir())


def whole_or_nothing(path: Path) -> AbstractContextManager[Path]:
    return nullcontext(path) if path == PIPE else replacing(path)
