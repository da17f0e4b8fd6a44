# SPDX-License-Identifier: GPL-3.0-or-later
"""Times a whole flowgraph by the CPU time of the process."""
from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from gnuradio import blocks, gr

ITEM = gr.sizeof_gr_complex


class Cost(NamedTuple):
    """For each sample on the faster side."""
    cpu_ns: float
    clock_ns: float


@dataclass(frozen=True)
class Graph:
    """A source, a chain of blocks and a null sink on each output."""
    chain: Callable[[], Sequence[gr.block]]
    source: Callable[[], gr.block] = partial(blocks.null_source, ITEM)
    inputs: int = 1  # the source feeds them all
    outputs: int = 1
    items: int = 1  # from the source, for each sample
    buffers: Sequence[float] = ()  # items set by hand, after the source and after each block
    beside: Callable[[gr.top_block, gr.block], None] | None = None  # adds readers of the source

    def run(self, seconds: float) -> Cost:
        """Times it once it is under way."""
        top, source, chain = gr.top_block(), self.source(), self.chain()
        for block, items in zip([source, *chain], self.buffers):
            block.set_min_output_buffer(0, int(items))
        for port in range(self.inputs if chain else 0):
            top.connect(source, (chain[0], port))
        for first, second in zip(chain, chain[1:]):
            top.connect(first, second)
        if self.beside:
            self.beside(top, source)
        last = [source, *chain][-1]
        for port in range(self.outputs):
            item = last.output_signature().sizeof_stream_item(port)
            top.connect((last, port), blocks.null_sink(item))

        def readings() -> list[float]:
            count = max(source.nitems_written(0) / self.items, last.nitems_written(0))
            return [time.process_time(), time.perf_counter(), count]

        top.start()
        time.sleep(seconds / 4)
        before = readings()
        time.sleep(seconds)
        cpu, clock, count = np.subtract(readings(), before)
        top.stop()
        top.wait()
        return Cost(1e9 * cpu / max(count, 1), 1e9 * clock / max(count, 1))


def race(graphs: Sequence[Graph], rounds: int = 5, seconds: float = 0.12) -> list[Cost]:
    """The median of interleaved rounds."""
    return [Cost(*median) for median in np.median(
        [[graph.run(seconds) for graph in graphs] for _ in range(rounds)], axis=0)]


def costs(graphs: Sequence[Graph], rounds: int = 5, seconds: float = 0.12) -> list[float]:
    return [cost.cpu_ns for cost in race(graphs, rounds, seconds)]
