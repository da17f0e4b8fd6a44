# SPDX-License-Identifier: GPL-3.0-or-later
"""What the user sees on standard error."""
from __future__ import annotations

import sys
import time


def say(message: object) -> None:
    clear = "\r\x1b[K" if sys.stderr.isatty() else ""
    print(clear + "gr_farrow:", *str(message).split("\n"), file=sys.stderr)


def warn(message: str) -> None:
    say("warning: " + message)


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
