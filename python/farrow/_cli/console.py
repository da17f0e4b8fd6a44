# SPDX-License-Identifier: GPL-3.0-or-later
"""What the user sees on standard error, and is asked."""
from __future__ import annotations

import sys
import time
from contextlib import suppress
from typing import TextIO

_warned: set[str] = set()


def say(message: object) -> None:
    clear = "\r\x1b[K" if sys.stderr.isatty() else ""
    print(clear + "gr_farrow:", *str(message).split("\n"), file=sys.stderr)


def warn(message: str) -> None:
    """Once, since a file may be read twice."""
    if message not in _warned:
        _warned.add(message)
        say("warning: " + message)


def forget_warnings() -> None:
    _warned.clear()


def cause_of(error: Exception) -> str:
    if isinstance(error, OSError):
        return (f"{error.filename}: {error.strerror}" if error.filename
                else str(error.strerror or error))
    if isinstance(error, ImportError):
        return f"this needs the Python package {error.name}"
    return str(error) or "out of memory"


def ask(question: str, stdin_is_signal: bool) -> bool | None:
    """None if there is no terminal to ask at."""
    def answer_from(terminal: TextIO) -> bool:
        print(f"gr_farrow: {question} [y/N] ", end="", file=sys.stderr, flush=True)
        return terminal.readline().strip().lower() in ("y", "yes")

    if sys.stdin is not None and sys.stdin.isatty():
        return answer_from(sys.stdin)
    if stdin_is_signal and sys.stderr.isatty():
        with suppress(OSError), open("/dev/tty", encoding="utf-8") as terminal:
            return answer_from(terminal)
    return None


class Progress:
    """One line that is written over, on a terminal only."""

    def __init__(self, total: int | None, rate: float) -> None:
        self._total, self._rate, self._done = total, rate, 0
        self._due = 0.0 if sys.stderr.isatty() else float("inf")

    def advance(self, frames: int) -> None:
        self._done += frames
        if time.monotonic() >= self._due:
            self._due = time.monotonic() + 0.2
            share = f"{self._done / self._total:4.0%}, " if self._total else ""
            print(f"\r{share}{self._done / self._rate:.1f} s of signal", end="", file=sys.stderr,
                  flush=True)
