# SPDX-License-Identifier: GPL-3.0-or-later
"""What the user sees on standard error, and is asked."""
from __future__ import annotations

import os
import re
import sys
import time
from contextlib import suppress
from typing import TextIO

# Control characters, line ends, and the marks that turn the rest of a line around.
_UNPRINTABLE = re.compile("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_warned: set[str] = set()


def mend_standard_streams() -> None:
    """Fills those that are closed, or the next file to be opened would get their text.

    The stand-ins for input and output face the wrong way, so that samples are never lost in them.
    """
    for descriptor, mode in enumerate([os.O_WRONLY, os.O_RDONLY, os.O_WRONLY]):
        try:
            os.fstat(descriptor)
        except OSError:
            os.open(os.devnull, mode)  # it gets the lowest free number
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))


def silence(stream: TextIO) -> None:
    """So that Python does not try again as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def printable(text: object) -> str:
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], str(text))


def show(line: object, stream: TextIO | None = None) -> None:
    """One line, on standard output by default, whatever text from a file is in it."""
    stream = stream or sys.stdout
    encoding = stream.encoding or "utf-8"
    print(printable(line).encode(encoding, "backslashreplace").decode(encoding), file=stream)


def _tell(text: str) -> None:
    """A terminal that has gone must not stop the work."""
    try:
        print(text, end="", file=sys.stderr, flush=True)
    except OSError:
        silence(sys.stderr)


def say(message: object) -> None:
    clear = "\r\x1b[K" if sys.stderr.isatty() else ""
    _tell(clear + "gr_farrow: " + printable(str(message).replace("\n", " ")) + "\n")


def warn(message: str) -> None:
    """Once, since a file may be read twice."""
    if message not in _warned:
        _warned.add(message)
        say("warning: " + message)


def forget_warnings() -> set[str]:
    """Returns them."""
    given = set(_warned)
    _warned.clear()
    return given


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
        _tell(f"gr_farrow: {printable(question)} [y/N] ")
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
            _tell(f"\r{share}{self._done / self._rate:.1f} s of signal")
