# SPDX-License-Identifier: GPL-3.0-or-later
"""Each inner loop on VOLK and on Highway, side by side.

The best of 60 rounds counts. The peak is that of a loop of multiply-adds on registers.
"""
import os
import subprocess

import _contenders as native
from gnuradio import farrow

from .tables import print_table


def run() -> None:
    program = os.path.join(os.environ["FARROW_BUILD"], "bench", "loop_costs")
    best: dict[str, dict[str, float]] = {}
    for _ in range(60):
        for line in subprocess.check_output([program], text=True).splitlines():
            loop, back_end, ns = line.split(",")
            times = best.setdefault(loop, {})
            times[back_end] = min(float(ns), times.get(back_end, float("inf")))
    names = list(best["branches"])
    print_table("Inner loops: ns a complex sample", ["Loop", *names],
                [[loop, *(f"{times[name]:.2f}" if name in times else "" for name in names)]
                 for loop, times in best.items()])
    widths = {{"avx512": 512, "avx2": 256}.get(name.split("_")[0], 128)
              for name in farrow.instruction_sets()}
    print("\nOne core's peak, in G multiply-adds a second:", ", ".join(
        f"{native.multiply_add_peak(bits) / 1e9:.0f} ({bits} bits)" for bits in sorted(widths)))
