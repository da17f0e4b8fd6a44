# SPDX-License-Identifier: GPL-3.0-or-later
"""The share of each kernel's time that `perf` finds in libvolk, on default settings."""
from __future__ import annotations

import os
import signal
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from gnuradio.farrow import channel, kernel

from .entries import forced
from .quality import Signal
from .tables import print_table
from .timed import best_seconds, noise

JOBS: dict[str, Callable[[], Any]] = {
    "Resampler, 44.1 to 48 kHz": partial(kernel.resampler_cc, 44100, 48000),
    "Resampler, 2 to 1.540063 MS/s": partial(kernel.resampler_cc, 2e6, 1.540063e6),
    "Resampler, 2 to 2.263417 MS/s": partial(kernel.resampler_cc, 2e6, 2.263417e6),
    "Resampler, 250 to 3092.507 kS/s": partial(kernel.resampler_cc, 250e3, 3.092507e6),
    "Decimator, 2.048 MS/s to 44.1 kHz": partial(kernel.decimator_cc, 2.048e6, 44100),
    "Bandpass, 100 kHz of 2.4 MS/s to 48 kHz": partial(
        kernel.bandpass_cc, 2.4e6, 48e3, 1e5, None, True),
    "Bandpass, the same at 123.457 kHz": partial(
        kernel.bandpass_cc, 2.4e6, 48e3, 123457, None, True),
    "Channelizer, 64 channels at twice their spacing": partial(
        kernel.channelizer_cc, 1.6e6, 25e3, 50e3, range(-32, 32)),
    "Tuner bank, 100 channels from 10 MS/s": partial(
        kernel.tuner_bank_cc, 10e6, [channel(f, 24e3) for f in np.linspace(-4e6, 4e6, 100)]),
    "Symbol synchroniser, 4 samples a symbol": partial(kernel.symbol_sync_cc, 4)}


def stream(made: Any, x: Signal) -> None:
    """Long enough to span several of a tuner bank's transforms."""
    for _ in range(30):
        made.process(x)


def share(call: Callable[[], object]) -> float:
    """Of the time outside Python itself."""
    with tempfile.TemporaryDirectory() as folder:
        data = os.path.join(folder, "perf.data")
        with subprocess.Popen(["perf", "record", "-q", "-o", data, "-p", str(os.getpid())]) as perf:
            end = time.monotonic() + 2
            while time.monotonic() < end:
                call()
            perf.send_signal(signal.SIGINT)
        report = subprocess.check_output(
            ["perf", "report", "-q", "--stdio", "--sort", "dso", "-i", data], text=True)
    shares = {words[1]: float(words[0].rstrip("%"))
              for words in map(str.split, report.splitlines()) if words}

    def within(*names: str) -> float:
        return sum(percent for dso, percent in shares.items() if dso.startswith(names))

    return within("libvolk") / within("libvolk", "libgnuradio-farrow", "libfftw", "libc.", "libm.")


def run() -> None:
    x, rows = noise(16384), []
    for name, make in JOBS.items():
        calls = []
        for back_end in ("auto", "volk"):
            with forced(back_end):
                calls.append(partial(stream, make(), x))
        usual, alone = best_seconds(calls, 15)
        rows.append([name, f"{share(calls[0]):.0%}", f"{alone / usual:.1f} ×"])
    print_table("VOLK's share", ["Job", "Time in VOLK, by default", "Time on VOLK alone"], rows)
