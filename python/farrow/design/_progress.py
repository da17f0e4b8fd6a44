# SPDX-License-Identifier: GPL-3.0-or-later
"""Shows how a long design is getting on."""
from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Union

Observer = Callable[[float, float], object]
Progress = Union[bool, Observer, None]
PROGRESS_HELP = """True, False, or a function of the best error so far and a bound on the optimum.
    By default, a design that takes over a second shows its progress on a terminal"""


@contextmanager
def observer(progress: Progress) -> Iterator[Observer]:
    """None shows a line on a terminal after a second; True at once, on any standard error."""
    if callable(progress):
        yield progress
        return
    wanted = progress or (progress is None and sys.stderr is not None and sys.stderr.isatty())
    start, shown = time.monotonic(), False

    def show(error: float, bound: float) -> None:
        nonlocal shown
        seconds = time.monotonic() - start
        if wanted and (progress or seconds > 1):
            shown = True
            print(f"\rDesigning, {seconds:.0f} s: error {error:.3e}, best possible {bound:.3e}",
                  end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if shown:
            print(file=sys.stderr)
