# SPDX-License-Identifier: GPL-3.0-or-later
"""Many carriers into one wide signal, against the tuner bank and against stock blocks.

Centres are random. The kernels are timed from Python, with 50 ms of signal in a call, and the best
of 12 rounds counts. The stock flowgraph has a Rational Resampler and a Rotator for each carrier,
and one Add. Its taps meet our default specification.
"""
from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from gnuradio import blocks, farrow, gr
from gnuradio import filter as stock
from gnuradio.farrow import design

from .graphs import Graph, costs
from .tables import print_table
from .tuners import channels_for

JOBS = [(10e6, 25e3), (2.4e6, 24e3), (2.4e6, 23_456.7)]
COUNTS = [16, 100]


def list_for(count: int, wide_rate: float, rate: float, real: bool = False) -> list[Sequence[Any]]:
    return [(one.center_freq, rate) for one in channels_for(count, wide_rate, rate, real)]


def best_times(calls: Sequence[Callable[[], object]]) -> list[float]:
    def seconds(call: Callable[[], object]) -> float:
        start = time.perf_counter()
        for _ in range(4):
            call()
        return (time.perf_counter() - start) / 4

    return list(np.min([list(map(seconds, calls)) for _ in range(12)], axis=0))


def kernels() -> None:
    rows = []
    for wide_rate, rate in JOBS:
        for count in COUNTS:
            row = [f"{count} of {rate / 1e3:g} kS/s in {wide_rate / 1e6:g} MS/s"]
            for kind in "cf":
                listed = list_for(count, wide_rate, rate, kind == "f")
                combiner = getattr(farrow.kernel, f"combiner_c{kind}")(wide_rate, listed)
                bank = getattr(farrow.kernel, f"tuner_bank_{kind}c")(wide_rate, listed)
                wide = np.ones(int(wide_rate / 20), np.float32 if kind == "f" else np.complex64)
                narrow = [np.ones(int(rate / 20), np.complex64)] * count
                ours, mirror = best_times([partial(combiner.process, narrow),
                                           partial(bank.process, wide)])
                row += [f"{1e9 * ours / len(wide):.2f}", f"{ours / mirror:.2f}"]
            rows.append(row)
    print_table("Kernels: ns an output",
                ["Carriers", "Complex", "÷ the tuner bank", "Real", "÷ the tuner bank"], rows)


def stock_graph(wide_rate: float, listed: list[Sequence[Any]]) -> Graph:
    factor = round(wide_rate / listed[0][1])
    taps = list(design.to_taps(design.lowpass(), factor))
    adders: list[gr.block] = []

    def chain() -> list[gr.block]:
        adders[:] = [blocks.add_cc()]
        return adders

    def connect(top: gr.top_block, source: gr.block) -> None:
        for port, (center, _) in enumerate(listed):
            top.connect(source, stock.rational_resampler_ccf(factor, 1, taps),
                        blocks.rotator_cc(2 * np.pi * center / wide_rate), (adders[0], port))

    return Graph(chain, inputs=0, beside=connect)


def flowgraphs() -> None:
    rows = []
    for wide_rate, rate in JOBS[:2]:
        for count in COUNTS:
            listed = list_for(count, wide_rate, rate)
            ours, mirror, theirs = costs([
                Graph(lambda: [farrow.combiner_cc(wide_rate, listed)], inputs=count),
                Graph(lambda: [farrow.tuner_bank_cc(wide_rate, listed)], outputs=count),
                stock_graph(wide_rate, listed)], seconds=0.6)
            rows.append([f"{count} of {rate / 1e3:g} kS/s in {wide_rate / 1e6:g} MS/s",
                         f"{ours:.2f}", f"{ours / mirror:.2f}", f"{theirs:.0f}",
                         f"{theirs / ours:.0f}"])
    print_table("In a flowgraph: CPU ns an output",
                ["Carriers", "Ours", "÷ the tuner bank", "Stock blocks", "Stock ÷ ours"], rows)


def run() -> None:
    kernels()
    flowgraphs()
