# SPDX-License-Identifier: GPL-3.0-or-later
"""Whole flowgraphs, scheduler and all, between a source and a sink that do no work.

"Ours ÷ it" compares by CPU time. For tags the source is `tags_strobe`.
"""
from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cache, partial
from itertools import accumulate
from operator import truediv

import numpy as np
import pmt
from gnuradio import blocks, farrow, gr
from gnuradio import filter as stock
from gnuradio.filter import optfir

from .entries import Course, pfb_choice
from .graphs import ITEM, Graph, costs, race
from .quality import Signal, measure
from .tables import print_table

Chain = Callable[[], Sequence[gr.block]]
FACTORS = [(25, 2), (10, 5), (5, 10), (5, 5, 2)]  # ways to decimate by 50


def convert(chain: Chain, x: Signal) -> Signal:
    top, sink = gr.top_block(), blocks.vector_sink_c()
    top.connect(blocks.vector_source_c(x), *chain(), sink)
    top.run()
    return np.array(sink.data())[:-40]  # ours ends with the filter's ring-out


def compare(title: str, ratio: float, chains: dict[str, Chain],
            through: Callable[..., Signal] = lambda run, x: np.asarray(run(x))) -> None:
    """`through` sends a test tone through a chain."""
    speeds: Signal = 1e3 / np.array(race([Graph(chain) for chain in chains.values()], 11))
    rows = []
    for (name, chain), (cpu, clock) in zip(chains.items(), speeds):
        quality = measure(partial(through, partial(convert, chain)), ratio, farrow.filter_spec(),
                          tones=20)
        rows.append([name, f"{clock:.1f}", f"{cpu:.1f}", f"{speeds[0, 0] / cpu:.2f}",
                     f"{quality.spur_db:.1f}", f"{quality.error_db:.3f}"])
    print_table(title, ["Blocks", "MS/s", "MS per CPU s", "Ours ÷ it", "Spurs, dB",
                        "Passband, ±dB"], rows)


@cache
def decimator_taps(factors: tuple[int, ...]) -> list[list[float]]:
    """Equiripple stages that between them meet the default specification."""
    rates = accumulate(factors, truediv, initial=float(math.prod(factors)))
    return [optfir.low_pass(1, rate, 0.4, rate / factor - (0.4 if rate == factor else 0.6),
                            0.09 / len(factors), 83, 4) for rate, factor in zip(rates, factors)]


def stock_decimators(factors: tuple[int, ...], last: str) -> Chain:
    makers = [*[stock.fir_filter_ccf] * (len(factors) - 1), getattr(stock, f"{last}_filter_ccf")]
    return lambda: [make(factor, taps)
                    for make, factor, taps in zip(makers, factors, decimator_taps(factors))]


def decimators() -> None:
    """Their speeds are in the headline and in `chains`."""
    chains: dict[str, Chain] = {
        "farrow.resampler_cc": lambda: [farrow.resampler_cc(50, 1)],
        **{"fir_filter_ccf, " + " ".join(f"÷{factor}" for factor in factors):
           stock_decimators(factors, "fir") for factors in FACTORS}}
    measured = [measure(partial(convert, chain), 1 / 50, farrow.filter_spec(), tones=20)
                for chain in chains.values()]
    print_table("The quality of the chains that decimate by 50",
                ["Blocks", "Spurs, dB", "Passband, ±dB"],
                [[name, f"{quality.spur_db:.1f}", f"{quality.error_db:.3f}"]
                 for name, quality in zip(chains, measured)])


def tags() -> None:
    def source(spacing: int) -> gr.block:
        return blocks.tags_strobe(ITEM, pmt.PMT_T, spacing or 10**12, pmt.intern("mark"))

    spacings = [0, 1000, 100, 10, 1]
    sources = [partial(source, spacing) for spacing in spacings]
    ours = race([Graph(lambda: [farrow.resampler_cc(1, 1.0884)], make) for make in sources], 21)
    copy = costs([Graph(lambda: [blocks.copy(ITEM)], make) for make in sources])
    header = ["Samples per tag", "MS/s out", "Of untagged speed", "The same per CPU s",
              "CPU ns per tag", "The same with blocks.copy"]
    print_table("Tags, at ratio 1.0884", header, [
        [str(spacing or "no tags"), f"{1e3 / clock:.1f}", f"{ours[0].clock_ns / clock:.0%}",
         f"{ours[0].cpu_ns / cpu:.0%}", f"{(cpu - ours[0].cpu_ns) * 1.0884 * spacing:.0f}",
         f"{(other - copy[0]) * spacing:.0f}"]
        for spacing, (cpu, clock), other in zip(spacings, ours, copy)])


def run() -> None:
    for ratio in [1.0884, 12.37, 0.2113]:
        taps, phases = pfb_choice(Course(ratio))
        compare(f"Flowgraph at ratio {ratio}", ratio, {
            "farrow.resampler_cc": lambda: [farrow.resampler_cc(1, ratio)],
            "pfb_arb_resampler_ccf": lambda: [stock.pfb_arb_resampler_ccf(ratio, taps, phases)]})
    decimators()
    tags()
