# SPDX-License-Identifier: GPL-3.0-or-later
"""What a block adds to its kernel, and what the scheduler adds to the block."""
from __future__ import annotations

import time

import _contenders as native
from gnuradio import blocks, farrow, gr

from . import entries, flowgraphs
from .flowgraphs import ITEM
from .kernels import RATIOS
from .tables import print_table


def inside_work(ratio: float) -> tuple[float, float]:
    """By GNU Radio's counters: samples a second on the faster side, and samples in a call."""
    top, block = gr.top_block(), farrow.resampler_cc(1, ratio)
    top.connect(blocks.null_source(ITEM), block, blocks.null_sink(ITEM))
    top.start()
    time.sleep(0.03)
    top.stop()
    top.wait()
    count = max(block.nitems_read(0), block.nitems_written(0))
    seconds = block.pc_work_time_total() / gr.high_res_timer_tps()
    return count / seconds, count * block.pc_work_time_avg() / block.pc_work_time_total()


def row(label: str, ratio: float) -> list[str]:
    gr.prefs().set_bool("PerfCounters", "on", True)
    turns = []
    for _ in range(20):
        speed, call = inside_work(ratio)
        kernel = entries.ours(entries.Course(ratio, samples=round(call)))
        turns.append((speed, call, entries.race([kernel], 1, 0.03)[0]))
    gr.prefs().set_bool("PerfCounters", "on", False)
    speed, call, _ = max(turns)
    whole = flowgraphs.race([lambda: [farrow.resampler_cc(1, ratio)],
                             lambda: [native.idle_block(ratio)]], rounds=7)
    return [label, f"{call:.0f}", f"{speed / 1e6:.0f}",
            f"{speed / max(turn[2] for turn in turns):.0%}",
            *(f"{1e9 / cpu / max(ratio, 1):.2f}" for cpu in whole[:, 1])]


def run() -> None:
    print_table("The resampler in a flowgraph", [
        "Ratio", "Samples a call", "MS/s in work()", "Of the kernel's",
        "Flowgraph, CPU ns a sample", "The same with an idle block"],
        [row(label, ratio) for label, ratio in RATIOS.items()])
