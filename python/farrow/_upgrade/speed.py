# SPDX-License-Identifier: GPL-3.0-or-later
"""Times old and new blocks on made-up samples. It builds those alone, so it opens no device."""
from __future__ import annotations

import time
from typing import Any

import numpy as np
from gnuradio import blocks, gr

from .flowgraph import Block, Wire
from .scope import Scope

_SECONDS = 0.2  # of CPU time in a run, beside which the start of its threads is small
_RUNS = 3


def _signal(size: int, dtype: str, period: float) -> Any:
    """A source of noisy symbols, in which a synchroniser finds a clock."""
    rng = np.random.default_rng(1)
    count = round(max(2 ** 16 // period, 64) * period)
    symbols = rng.choice([-0.5, 0.5], (2, count))[:, (np.arange(count) / period).astype(int)]
    window = np.ones(max(round(period / 2), 1))
    x = np.array([np.convolve(arm, window / len(window), "same") for arm in symbols])
    x += 0.05 * rng.standard_normal(x.shape)
    if dtype == "float":
        return blocks.vector_source_f(x[0].tolist(), True)
    if dtype == "complex":
        return blocks.vector_source_c((x[0] + 1j * x[1]).tolist(), True)
    return blocks.vector_source_b(rng.integers(0, 256, size * count).tolist(), True, size)


def _run(scope: Scope, group: list[Block], wires: list[Wire], period: float,
         count: int, is_bare: bool) -> float:
    """CPU seconds for so many inputs. A bare run has the sources alone."""
    top, heads = gr.top_block(), dict[tuple[str, str], Any]()
    made = {block.name: scope.build(Block(block.name, block.kind, {
        **block.fields, "length_tag_key": "", "pause_time": "0"})) for block in group}
    kinds = {block.name: block for block in group}
    # One wire for each port, since others may lead to disabled blocks.
    for wire in {(wire[2:], 0) if wire.sink in made else (wire[:2], 1): wire
                 for wire in wires if wire.is_stream
                 and {wire.source, wire.sink} & set(made)}.values():
        if wire.source not in made:
            size = made[wire.sink].input_signature().sizeof_stream_item(int(wire.input))
            dtype = scope.input_type(kinds[wire.sink])
            if wire[:2] not in heads:
                # I and Q come one after the other to a converter, so it takes twice as many.
                items = count * (2 if kinds[wire.sink].text("vector_input") == "False" else 1)
                heads[wire[:2]] = blocks.head(size, items)
                top.connect(_signal(size, dtype, period), heads[wire[:2]])
            top.connect(heads[wire[:2]], blocks.null_sink(size) if is_bare else (
                made[wire.sink], int(wire.input)))
        elif not is_bare:
            size = made[wire.source].output_signature().sizeof_stream_item(int(wire.output))
            top.connect((made[wire.source], int(wire.output)),
                        (made[wire.sink], int(wire.input)) if wire.sink in made
                        else blocks.null_sink(size))
    start = time.process_time()
    top.run()
    return time.process_time() - start


def cost(scope: Scope, group: list[Block], wires: list[Wire], period: float) -> float:
    """CPU seconds for each input sample, less those of making it."""
    count = 2 ** 12
    while _run(scope, group, wires, period, count, False) < _SECONDS / 4 and count < 2 ** 28:
        count *= 4
    whole, bare = (min(_run(scope, group, wires, period, 2 * count, is_bare) for _ in range(_RUNS))
                   for is_bare in (False, True))
    # The two runs vary by a tenth, so a smaller difference cannot be told.
    return max(whole - bare, whole / 10) / (2 * count)
