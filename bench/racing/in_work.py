# SPDX-License-Identifier: GPL-3.0-or-later
"""What a block adds to its kernel, and what the scheduler adds to the block."""
from __future__ import annotations

import os
import time
from unittest import mock

import _contenders as native
import numpy as np
from gnuradio import blocks, farrow, gr

from . import entries, flowgraphs
from .flowgraphs import ITEM
from .kernels import RATIOS
from .tables import print_table


@mock.patch.dict(os.environ, GR_CONF_PERFCOUNTERS_ON="True", GR_CONF_PERFCOUNTERS_CLOCK="monotonic")
def inside_work(ratio: float, cores: list[int]) -> tuple[float, float]:
    """By GNU Radio's counters: samples a second on the faster side, and samples in a call."""
    top, block = gr.top_block(), farrow.resampler_cc(1, ratio)
    source = blocks.null_source(ITEM)
    source.set_processor_affinity(cores[:1])
    block.set_processor_affinity(cores[-1:])
    top.connect(source, block, blocks.null_sink(ITEM))
    top.start()
    time.sleep(0.015)
    top.stop()
    top.wait()
    count = max(block.nitems_read(0), block.nitems_written(0))
    seconds = block.pc_work_time_total() / gr.high_res_timer_tps()
    return count / seconds, count * block.pc_work_time_avg() / block.pc_work_time_total()


def share_of_kernel(ratio: float, cores: list[int]) -> float:
    shares = []
    for _ in range(31):
        speed, call = inside_work(ratio, cores)
        kernel = entries.ours(entries.Course(ratio, samples=round(call)))
        shares.append(speed / entries.race([kernel], 1, 0.015)[0])
    return float(np.median(shares))


def row(label: str, ratio: float) -> list[str]:
    cores = sorted(os.sched_getaffinity(0))
    whole = flowgraphs.race([lambda: [farrow.resampler_cc(1, ratio)],
                             lambda: [native.idle_block(ratio)]], rounds=7)
    return [label, *(f"{share_of_kernel(ratio, some):.0%}" for some in (cores[:1], cores)),
            *(f"{1e9 / cpu / max(ratio, 1):.1f}" for cpu in whole[:, 1])]


def run() -> None:
    print_table("The resampler in a flowgraph", [
        "Ratio", "Speed in work() ÷ the kernel's", "The same with the source on another core",
        "Flowgraph, CPU ns a sample", "The same with an idle block"],
        [row(label, ratio) for label, ratio in RATIOS.items()])
