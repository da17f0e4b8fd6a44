# SPDX-License-Identifier: GPL-3.0-or-later
"""The clock bridge's kernel: a simulated day, and its cost.

The cost is on real samples, beside a resampler at the ratio that the clocks have. The day is 48 to
44.1 kHz, with 1 ms rms of jitter on each side, and a source that also swings by ±20 ppm each hour.
The delay counts from 10 s on. The pitch is the mean over each second, and it and the estimate count
from 60 s on.
"""
from __future__ import annotations

import os
import subprocess

from .tables import print_table


def rows(*arguments: str) -> list[list[str]]:
    program = os.path.join(os.environ["FARROW_BUILD"], "bench", "bridge_runs")
    return [line.split("\t") for line in subprocess.check_output([program, *arguments],
                                                                 text=True).splitlines()]


def run() -> None:
    print_table("The bridge's cost: ns an input", ["Rates", "Lump", "Bridge", "Resampler", "Ratio"],
                rows())
    print_table("24 simulated hours", ["Lumps in, out", "Clock, ppm", "Latency, ms", "Dropouts",
                                       "Delay's range, ms", "Pitch, ppm rms",
                                       "Worst estimate, ppm"], rows("24"))
