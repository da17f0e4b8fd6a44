# SPDX-License-Identifier: GPL-3.0-or-later
"""`gr_farrow resample` against sox, as whole processes on files.

The best of 3 runs counts. `sox` runs `rate -m -b 94`, with no dither.
"""
from __future__ import annotations

import os
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import soundfile
from gnuradio import farrow

from .quality import Signal, measure
from .tables import print_table

Command = Callable[[str, str, int], list[str]]
SPEC = farrow.filter_spec(0.45, 0.5, 100, 0.01)  # the command's default


def ours(source: str, target: str, rate: int) -> list[str]:
    program = str(Path(farrow.__file__).parents[2] / "gr_farrow")
    return [program, "resample", "--quiet", "--force", source, target, "--rate", str(rate)]


def sox(source: str, target: str, rate: int) -> list[str]:
    """Its medium quality, which has a drooping passband but enough attenuation, and no dither."""
    return ["sox", "-V1", "-D", "--buffer", "65536", source, target, "rate", "-m", "-b", "94",
            str(rate)]


def seconds_and_megabytes(command: list[str]) -> tuple[float, float]:
    start = time.perf_counter()
    # GNU time, since a child of this process would count our memory as its own.
    printed = subprocess.run(["time", "-f", "%M", *command], check=True, capture_output=True)
    return time.perf_counter() - start, int(printed.stderr.split()[-1]) / 1000


def write_noise(path: str, rate: int, seconds: int) -> None:
    block = np.random.default_rng(1).integers(-8000, 8000, (rate, 2), np.int16)
    with soundfile.SoundFile(path, "w", rate, 2, "PCM_16") as file:
        for _ in range(seconds):
            file.write(block)


def convert(command: Command, folder: str, rates: tuple[int, int], x: Signal) -> Signal:
    source, target = f"{folder}/tone.wav", f"{folder}/converted.wav"
    soundfile.write(source, x.view(np.float32).reshape(-1, 2) / 2, rates[0], "FLOAT")
    subprocess.run(command(source, target, rates[1]), check=True)
    return np.asarray(2 * soundfile.read(target, dtype="float32")[0].view(np.complex64)[:-300, 0])


def run() -> None:
    rows = []
    for before, after, length in [(44100, 48000, 10), (44100, 48000, 600), (48000, 44100, 600),
                                  (2_400_000, 48000, 210)]:
        with tempfile.TemporaryDirectory() as folder:
            source, target = f"{folder}/in.wav", f"{folder}/out.wav"
            write_noise(source, before, length)
            os.sync()
            best = np.min([[seconds_and_megabytes(command(source, target, after))
                            for command in (ours, sox)] for _ in range(3)], axis=0)
            for command, name, (seconds, memory) in zip((ours, sox), ("gr_farrow", "sox"), best):
                quality = measure(partial(convert, command, folder, (before, after)),
                                  after / before, SPEC, tones=5)
                rows.append([f"{before} to {after}", f"{os.path.getsize(source) / 1e6:.0f}", name,
                             f"{seconds:.2f}", f"{memory:.0f}", f"{quality.spur_db:.1f}",
                             f"{quality.error_db:.3f}"])
    print_table("Converting a 16-bit stereo WAV file", [
        "Rates", "File, MB", "Program", "Seconds", "Memory, MB", "Spurs, dB", "Passband, ±dB"],
        rows)
