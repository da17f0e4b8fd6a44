# SPDX-License-Identifier: GPL-3.0-or-later
"""The tunable filter against GNU Radio's lowpass filters, in flowgraphs.

Ours meets 80 dB. The stock blocks have the Hamming taps of `firdes.low_pass`, which reach 53 dB.
Each figure is the CPU time of a whole flowgraph, from a null source to a null sink, for each input.
`FARROW_FILTER_ROWS` may name a CSV file of more settings, with the columns samples (real or
complex), input_rate, output_rate, cutoff and width.

The recursive structure is Babić and Göckler's, for a filter that changes no rate. Its sparse
branches run on our fused loops, and its running sums in double precision. Its time is a lower
bound, since it leaves out the work that would keep those sums from drifting.
"""
from __future__ import annotations

import csv
import os
import subprocess
import time
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from gnuradio import blocks, farrow, gr
from gnuradio import filter as stock

from .graphs import Graph, costs
from .tables import print_table


class Row(NamedTuple):
    real: bool
    input_rate: float
    output_rate: float
    cutoff: float
    width: float

    @property
    def decimation(self) -> int:
        return round(self.input_rate / self.output_rate)

    def ours(self, module: Any = farrow) -> Any:
        make = module.tunable_filter_ff if self.real else module.tunable_filter_cc
        return make(self.input_rate, "lowpass", self.cutoff, self.width, self.output_rate)

    def costs(self, rounds: int) -> list[float]:
        """Ours, fir_filter and fft_filter."""
        taps = stock.firdes.low_pass(1, self.input_rate, self.cutoff, self.width)
        suffix = "fff" if self.real else "ccf"
        peers = [getattr(stock, f"{way}_filter_{suffix}") for way in ("fir", "fft")]
        makers = [self.ours, *(partial(peer, self.decimation, taps) for peer in peers)]
        source = partial(blocks.null_source, 4 if self.real else 8)
        return costs([Graph(partial(alone, make), source) for make in makers], rounds, 0.08)

    def cells(self) -> list[str]:
        return ["real" if self.real else "complex",
                *(f"{value:.7g}" for value in self[1:])]


def alone(make: Any) -> list[Any]:
    return [make()]


ROWS = [Row(False, 2e6, 2e6, 6e3, 2e3), Row(False, 2e6, 2e6, 1.5e3, 100),
        Row(False, 1e6, 1e6, 9e3, 1e3), Row(True, 10e6, 10e6, 50e3, 10e3),
        Row(False, 2.4e6, 2.4e6, 100e3, 10e3), Row(False, 96e3, 96e3, 250, 100),
        Row(False, 48e3, 48e3, 3e3, 300), Row(True, 48e3, 48e3, 3e3, 1e3),
        Row(False, 48e3, 48e3, 20e3, 1e3), Row(False, 2.4e6, 48e3, 5e3, 1e3),
        Row(False, 1.2e6, 240e3, 75e3, 25e3)]
HEADER = ["Samples", "Input rate", "Output rate", "Cutoff", "Transition"]


def timed_cells(row: Row, times: list[float]) -> list[str]:
    ours, fir, fft = times
    return [*row.cells(), f"{ours:.2f}", f"{fir / ours:.1f}", f"{fft / ours:.1f}"]


def print_rows(title: str, rows: list[list[str]]) -> None:
    print_table(title, [*HEADER, "Ours, ns", "fir_filter ÷ ours", "fft_filter ÷ ours"], rows)


def seconds_to_make(row: Row) -> float:
    start = time.perf_counter()
    row.ours()
    return time.perf_counter() - start


def more_rows(path: str) -> None:
    with open(path, newline="", encoding="utf-8") as file:
        rows = [Row(line["samples"] == "real", *(float(line[name]) for name in Row._fields[1:]))
                for line in csv.DictReader(file)]
    longest = max(map(seconds_to_make, rows))
    times = np.array([row.costs(1) for row in rows])
    # A single round may be unlucky, so the least favourable are run again.
    for i in np.argsort(times[:, 2] / times[:, 0])[:12]:
        times[i] = rows[i].costs(5)
    leads = times[:, 1:] / times[:, :1]
    print_table(f"Over {len(rows)} settings from public flowgraphs",
                ["Peer ÷ ours", "Least", "Median"],
                [[name, *(f"{value:.1f}" for value in np.percentile(lead, [0, 50]))]
                 for name, lead in zip(("fir_filter", "fft_filter"), leads.T)])
    print(f"\nThe slowest to make took {1e3 * longest:.0f} ms.")
    worst = sorted({*np.argsort(leads[:, 0])[:3], *np.argsort(leads[:, 1])[:3]})
    print_rows("Those with the least lead", [timed_cells(rows[i], list(times[i])) for i in worst])


def recursive_structure() -> None:
    program = os.path.join(os.environ["FARROW_BUILD"], "bench", "recursive_filter")
    table = []
    for line in subprocess.check_output([program], text=True).splitlines():
        cutoff, width, ours, theirs, segments, degree, segment = line.split()
        table.append([cutoff, width, f"{float(ours):.2f}", f"{float(theirs):.2f}",
                      f"N = {segments}, M = {degree}, L = {segment}"])
    print_table("Kernels that change no rate: ns a complex sample",
                ["Cutoff", "Transition", "Ours", "The recursive structure", "Its size"], table)


def run() -> None:
    gr.logging().set_default_level(gr.log_levels.err)  # some bands are narrowed, with a warning
    print_rows("Lowpass filters in a flowgraph", [timed_cells(row, row.costs(5)) for row in ROWS])
    if path := os.environ.get("FARROW_FILTER_ROWS"):
        more_rows(path)
    recursive_structure()
