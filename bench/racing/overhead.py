# SPDX-License-Identifier: GPL-3.0-or-later
"""What a flowgraph costs beyond its kernel, at the default settings.

[Flowgraphs](../README.md#flowgraphs) says how they are timed. A sample is one on the faster side.
Our bound is what we allow ourselves: 1.5 times the kernel, plus 0.8 ns, or 1.2 for the bandpass and
10 for the channelizer. Where both sides run near 2 MS/s, the two buffers share `buffer_time`, and
waking threads takes about a third of the time. Such rows fall on either side of the bound.

With 100 ports in real time, most of what a `batch_time` leaves is the waking of 100 sinks. Its cost
varies widely on a virtual machine.
"""
from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import _contenders as native
import numpy as np
from gnuradio import farrow, gr

from .entries import Course, Entry, ours, race
from .graphs import Graph, costs
from .tables import print_table

RESAMPLED = [(2e6, 2.1768e6), (2.048e6, 2e6), (2e6, 1.4634e6), (2e6, 422.6e3), (2.4e6, 48e3),
             (2.048e6, 44.1e3), (2e6, 2e3), (20e6, 48e3), (61.44e6, 10e6), (1e6, 2.7183e6),
             (48e3, 2.4e6), (2e3, 2e6), (48e3, 20e6)]
DECIMATED = [(2e6, 422.6e3), (2.4e6, 48e3), (2e6, 2e3)]
TUNED = [(2.4e6, 48e3), (2.048e6, 250e3), (10e6, 25e3)]
SPLIT = [(10e6, 25e3), (8e6, 12.5e3), (10e6, 100e3)]
PORTS = 100


def rates(pair: tuple[float, float]) -> str:
    return " to ".join(f"{rate / 1e6:g} M" if rate >= 1e6 else f"{rate / 1e3:g} k" for rate in pair)


def row(name: str, block: Callable[..., gr.block], kernel: Entry, allowance: float,
        outputs: int = 1) -> list[str]:
    default, stock_sized = costs([Graph(lambda: [block()], outputs=outputs),
                                  Graph(lambda: [block(buffer_time=0)], outputs=outputs)])
    alone = 1e9 / race([kernel], 60)[0]
    return [name, *(f"{ns:.2f}" for ns in (alone, default, 1.5 * alone + allowance, stock_sized))]


def channelizer(rate: float, spacing: float, **keywords: Any) -> gr.block:
    return farrow.channelizer_cc(rate, spacing, spacing, np.arange(PORTS) - PORTS // 2, **keywords)


def rows() -> list[list[str]]:
    table = [row(f"Resampler, {rates(pair)}", partial(farrow.resampler_cc, *pair),
                 ours(Course(pair[1] / pair[0])), 0.8) for pair in RESAMPLED]
    table += [row(f"Decimator, {rates(pair)}", partial(farrow.decimator_cc, *pair),
                  ours(Course(pair[1] / pair[0]), decimator=True), 0.8) for pair in DECIMATED]
    for fast, slow in TUNED:
        kernel = partial(native.bandpass, slow / fast, 117e3 / fast, "exact")
        table.append(row(f"Bandpass, {rates((fast, slow))}",
                         partial(farrow.bandpass_cc, fast, slow, 117e3, translate=True),
                         Entry("", "", Course(slow / fast), kernel), 1.2))
    for fast, slow in SPLIT:
        bins = round(fast / slow)
        kernel = partial(native.bank, bins, PORTS, 1, "auto")
        table.append(row(f"Channelizer, {PORTS} ports, {rates((fast, slow))}",
                         partial(channelizer, fast, slow),
                         Entry("", "", Course(1 / bins, samples=64 * bins), kernel), 10, PORTS))
    return table


def real_time() -> None:
    source = partial(native.paced_source, 10e6, 2000)

    def batched(seconds: float) -> Graph:
        return Graph(lambda: [channelizer(10e6, 25e3, batch_time=seconds)], source, outputs=PORTS)

    graphs = {"The source alone": Graph(list, source),
              **{f"batch_time={seconds:g}": batched(seconds) for seconds in (0, 0.005, 0.02)}}
    shares = np.median([[np.divide(*graph.run(0.6)) for graph in graphs.values()]
                        for _ in range(9)], axis=0)
    print_table(f"{PORTS} ports in real time, from 10 MS/s in pieces of 2000: share of a core",
                list(graphs), [[f"{share:.0%}" for share in shares]])


def run() -> None:
    print_table("A flowgraph beside its kernel: CPU ns a sample",
                ["Job", "Kernel", "Flowgraph", "Our bound", "With buffer_time=0"], rows())
    real_time()
