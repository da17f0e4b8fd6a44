# SPDX-License-Identifier: GPL-3.0-or-later
"""Our designs beside those in the papers, and how long they take."""
from __future__ import annotations

import math
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from gnuradio.farrow import design

from .tables import print_table


def example(number: int, weight: float = 10) -> list[Any]:
    if number == 1:
        return [design.band(0, 0.35, 1), *design.stopbands("B", 0.35, weight)]
    return [design.band(0, 0.4, 1), design.band(0.6, math.inf, 0, weight)]


def row(name: str, bands: list[Any], make: Callable[[list[Any]], Any], paper: str) -> list[str]:
    start = time.perf_counter()
    made = make(bands)
    seconds = time.perf_counter() - start
    got, table = design.measure(made, bands), getattr(made, "filter", made)
    return [name, str(table.segments), str(table.degree), paper,
            f"{got.attenuation_db:.1f}, {got.deviation:.2g}, {got.multipliers}", f"{seconds:.2f}"]


def two_stage(number: int, joint: bool, factors: list[int], lengths: list[int], segments: int,
              degree: int, paper: str) -> list[str]:
    stages = ", ".join(f"×{factor} with {length} taps" for factor, length in zip(factors, lengths))
    return row(f"Example {number}, {'joint' if joint else 'separate'}: {stages}", example(number),
               partial(design.two_stage, factors, lengths, segments, degree, joint=joint), paper)


def run() -> None:
    minimax, squares = design.minimax, design.least_squares
    header = ["Design", "N", "M", "Paper: dB, deviation, multipliers", "Ours", "Seconds"]
    print_table("Vesma and Saramäki", header, [
        row("Example 1, minimax", example(1, 23), partial(minimax, 10, 4), "67.3, 0.01, 29"),
        row("Example 1, least squares", example(1, 18), partial(squares, 12, 4), "64.7, 0.01, 34"),
        row("Example 1, Lagrange", example(1), lambda _: design.lagrange(41), "61.8, 0.001, 923"),
        row("Example 1, B-spline with 11 taps", example(1), lambda _: design.b_spline(11, 11, 0.35),
            "64.5, 0.0006, 89"),
        row("Example 1, L2 Farrow", example(1), lambda _: design.l2_farrow(12, 4, 0.35),
            "63.3, 0.0008, 34"),
        row("Example 2, minimax", example(2, 23.4), partial(minimax, 22, 5), "87.4, 0.001, 71"),
        row("Example 2, least squares", example(2, 8.6), partial(squares, 24, 7),
            "81.1, 0.001, 103"),
        row("Example 2, a large minimax", example(2), partial(minimax, 64, 7), ""),
        two_stage(1, False, [2], [20], 4, 3, "62.2, 0.01, 21"),
        two_stage(1, True, [2], [19], 4, 3, "64.8, 0.01, 21"),
        two_stage(2, False, [2], [41], 8, 4, "82.1, 0.001, 45"),
        two_stage(2, True, [2], [39], 6, 4, "84.6, 0.001, 39"),
        two_stage(2, True, [2, 2], [40, 7], 4, 3, "83.5, 0.001, 35"),
        two_stage(2, True, [2, 3], [40, 11], 4, 2, "80.0, 0.001, 34")])
    print_table("Vukotić and Babić", header, [
        row(f"Case {case}", [design.band(0, 0.4, 1), *design.stopbands(case, 0.4, 100)],
            partial(minimax, segments, 4), paper)
        for case, segments, paper in [("A", 18, "59.5, 0.11"), ("B", 10, "61.3, 0.086"),
                                      ("C", 10, "61.2, 0.087")]])
