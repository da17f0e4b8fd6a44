# SPDX-License-Identifier: GPL-3.0-or-later
"""Tells a hang from a busy machine."""
import os
import time
from contextlib import suppress
from pathlib import Path

import psutil


def family():
    me = psutil.Process()
    return [me, *me.children(recursive=True)]


def look():
    """The CPU time of this process and its children, and whether they want a processor."""
    used = running = 0
    for process in family():
        with suppress(psutil.Error, OSError):  # it has just ended
            used += sum(process.cpu_times()[:4])
            running += sum(") R " in path.read_text()
                           for path in Path(f"/proc/{process.pid}/task").glob("*/stat"))
    return used, running > 1  # one is the thread that asks


class Patience:
    """A stopwatch that stands still while the test waits for a processor.

    It runs while the test sleeps or computes, so it reads the same on a busy machine as on an idle
    one. Read it every so often.
    """

    def __init__(self):
        self.then, self.used, self.spent = time.monotonic(), None, 0

    def seconds(self):
        now = time.monotonic()
        if now - self.then > 0.5:  # a look takes milliseconds
            used, is_running = look()
            if self.used is not None:
                self.spent += max(used - self.used, 0) if is_running else now - self.then
            self.then, self.used = now, used
        return self.spent


def end_all():
    """A stuck flowgraph ignores signals, so only ending the process gets out of it."""
    for child in family()[1:]:
        with suppress(psutil.Error):
            child.kill()
    os._exit(1)
