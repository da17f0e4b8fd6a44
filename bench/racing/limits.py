# SPDX-License-Identifier: GPL-3.0-or-later
"""Time to make a block, and memory, each in a process of its own."""
from __future__ import annotations

import itertools
import multiprocessing
import re
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from gnuradio import blocks, farrow, gr

from .tables import print_table


def afresh(function: Callable[..., Any], *arguments: Any) -> Any:
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(function, arguments)


def seconds_to_make(ratio: float, spec: farrow.filter_spec) -> float:
    start = time.perf_counter()
    farrow.resampler_cc(1, ratio, spec)
    return time.perf_counter() - start


def first_and_second(ratio: float) -> list[float]:
    return [seconds_to_make(ratio, farrow.filter_spec()) for _ in range(2)]


def slowest_plan() -> tuple[float, float, farrow.filter_spec, int]:
    """Over the corners of the limits, and points between."""
    specs = {farrow.filter_spec(passband, stopband, attenuation, ripple)
             for passband in (0.01, 0.25, 0.44, 0.49)
             for stopband in (passband + 0.01, 0.5, 1 - passband)
             for attenuation in (20, 75, 130) for ripple in (0.001, 3)}
    cases = list(itertools.product([1e-6, 0.03, 0.5, 0.77, 1, 3.3, 1e6], specs))
    times = [seconds_to_make(*case) for case in cases]
    ratio, spec = cases[times.index(max(times))]
    return max(times), ratio, spec, len(cases)


def megabytes(ratio: float, count: int) -> float:
    """The whole process's peak, Python and GNU Radio included."""
    top, item = gr.top_block(), gr.sizeof_gr_complex
    top.connect(blocks.null_source(item), blocks.head(item, count),
                farrow.resampler_cc(1, ratio), blocks.null_sink(item))
    top.run()
    return peak_megabytes()


def peak_megabytes() -> float:
    return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1000


def run() -> None:
    print_table("Making the default block", ["Ratio", "First time, ms", "Again, ms"], [
        [f"{ratio:g}", *(f"{1e3 * seconds:.2f}" for seconds in afresh(first_and_second, ratio))]
        for ratio in [1e-3, 0.2113, 0.5, 0.7317, 1, 1.0884, 12.37]])
    seconds, ratio, spec, count = afresh(slowest_plan)
    print(f"\nThe slowest of {count} plans takes {seconds:.2f} s: ratio {ratio:g}, {spec}.")
    print_table("Peak memory of the process", ["Ratio", "Inputs", "MB", "MB at ten times that"], [
        [f"{ratio:g}", f"{count:g}",
         *(f"{afresh(megabytes, ratio, n):.1f}" for n in (count, 10 * count))]
        for ratio, count in [(1e-6, 30_000_000), (1, 10_000_000), (1e6, 30)]])
