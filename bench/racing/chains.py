# SPDX-License-Identifier: GPL-3.0-or-later
"""Whole jobs against the best chain of stock blocks, with and without larger buffers.

Each stock decimator is the fastest of several chains of equiripple filters. The last two columns
enlarge the stock chain's buffers by hand, and so show what the filters alone gain. The stock
tuner's two converters flip each byte's top bit, and make floats. The synthesizers share one
prototype.
"""
from __future__ import annotations

import tempfile
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import accumulate
from operator import truediv

import numpy as np
from gnuradio import blocks, farrow, gr
from gnuradio import filter as stock

from .channelizer import taps_for
from .flowgraphs import FACTORS, decimator_taps, stock_decimators
from .graphs import Graph, costs
from .tables import print_table

SECONDS = 0.04  # in a buffer that is enlarged by hand
CENTRE = 117e3

Rival = tuple[Graph, Sequence[float]]  # with the rate after its source and after each block


def row(job: str, our_graph: Graph, rivals: dict[str, Rival]) -> list[str]:
    """The rivals are ranked with and without the larger buffers, and the two best race."""
    def best(graphs: list[Graph]) -> int:
        return int(np.argmin(costs(graphs, 2, 0.08)))

    plain = [graph for graph, _ in rivals.values()]
    large = [replace(graph, buffers=[max(SECONDS * rate, 8192) for rate in rates])
             for graph, rates in rivals.values()]
    winner = best(plain)
    us, them, enlarged = costs([our_graph, plain[winner], large[best(large)]], 9)
    return [job, f"{us:.2f}", list(rivals)[winner], f"{them:.2f}", f"{them / us:.1f}",
            f"{enlarged:.2f}", f"{enlarged / us:.1f}"]


def name_of(factors: tuple[int, ...], last: str) -> str:
    return ", ".join([*(f"FIR ÷{factor}" for factor in factors[:-1]),
                      f"{last.upper()} ÷{factors[-1]}"])


def decimation(rate: float) -> list[str]:
    rivals: dict[str, Rival] = {
        name_of(factors, last): (Graph(stock_decimators(factors, last)),
                                 list(accumulate(factors, truediv, initial=rate)))
        for factors in FACTORS for last in ("fir", "fft")}
    return row(f"{rate / 1e6:g} MS/s to {rate / 50e3:g} kHz",
               Graph(lambda: [farrow.resampler_cc(rate, rate / 50)]), rivals)


def stock_tuner(factors: tuple[int, ...], last: str) -> Callable[[], list[gr.block]]:
    """GNU Radio has no block for cu8. Flipping each top bit makes it cs8, half a step off."""
    taps, rest = decimator_taps(factors)[0], stock_decimators(factors, last)

    def chain() -> list[gr.block]:
        return [blocks.add_const_bb(128), blocks.interleaved_char_to_complex(False, 128),
                stock.freq_xlating_fir_filter_ccf(factors[0], taps, CENTRE, 2.4e6), *rest()[1:]]

    return chain


def recording(path: str) -> list[str]:
    """The stock source counts bytes, so its chain is timed by pairs of them."""
    rivals: dict[str, Rival] = {
        f"2 converters, xlating {name_of(factors, last)}": (
            Graph(stock_tuner(factors, last), partial(blocks.file_source, 1, path, True), items=2),
            [4.8e6, 4.8e6, *accumulate(factors, truediv, initial=2.4e6)])
        for factors in FACTORS for last in ("fir", "fft")}
    return row("A cu8 file to one 48 kHz channel", Graph(
        lambda: [farrow.bandpass_cc(2.4e6, 48e3, CENTRE, translate=True, input_format="cu8")],
        partial(blocks.file_source, 2, path, True)), rivals)


def synthesis(ports: int, spacing: float = 100e3) -> list[str]:
    """With the padding at which the stock block's dot products run fastest."""
    def rival(length: int) -> Rival:
        taps = taps_for(ports, length)
        return (Graph(lambda: [stock.pfb_synthesizer_ccf(ports, taps, False)], inputs=ports),
                [spacing, ports * spacing])

    channels = np.arange(ports) - ports // 2
    return row(f"Synthesizer, {ports} ports of {spacing / 1e3:g} kHz", Graph(
        lambda: [farrow.synthesizer_cc(spacing, spacing, ports * spacing, channels)], inputs=ports),
        {f"pfb_synthesizer_ccf, {length} taps": rival(length) for length in (18, 20, 24, 32)})


def run() -> None:
    with tempfile.NamedTemporaryFile() as file:
        np.random.default_rng(0).integers(0, 256, 1 << 24, np.uint8).tofile(file.name)
        rows = [decimation(10e6), recording(file.name),
                synthesis(16), synthesis(64), synthesis(16, 25e3), synthesis(20)]
    print_table("Against the best stock chain: CPU ns a sample",
                ["Job", "Ours", "Stock chain", "As it comes", "÷ ours", "With 40 ms buffers",
                 "÷ ours"], rows)
