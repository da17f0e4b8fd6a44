#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Makes every design in the five papers, prints ours beside theirs, and draws the figures.

The tables are those of docs/papers.md. The figures go to the current folder.
"""
from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from gnuradio import farrow
from gnuradio.farrow import design
from scipy import signal

Filter = Any  # a poly_filter or a cascade
Table = Iterator[list[str]]
PASSBANDS = {1: 0.35, 2: 0.4}  # of Vesma and Saramäki's two examples


class Row(NamedTuple):
    example: int
    method: str
    factors: list[int]
    lengths: list[int]
    segments: int
    degree: int
    paper: tuple[float, float, int]  # its attenuation, deviation and multipliers
    weight: float = 1  # of the stopband: the one that gives the paper's deviation


ROWS = [
    Row(1, "Lagrange", [], [], 42, 41, (61.8, 0.001, 923)),
    Row(1, "B-spline", [], [], 12, 11, (64.5, 0.0006, 89)),
    Row(1, "L2 Farrow", [], [], 12, 4, (63.3, 0.0008, 34)),
    Row(1, "L2", [], [], 12, 4, (64.7, 0.01, 34), 18.2),
    Row(1, "Minimax", [], [], 10, 4, (67.3, 0.01, 29), 23),
    Row(1, "Lagrange", [2], [20], 8, 7, (65.8, 0.01, 49), 19.1),
    Row(1, "B-spline", [2], [20], 6, 5, (65.9, 0.01, 39), 25),
    Row(1, "L2 Farrow", [2], [20], 6, 3, (66.8, 0.01, 25), 25),
    Row(1, "L2", [2], [20], 6, 3, (66.5, 0.01, 25), 25),
    Row(1, "Minimax", [2], [20], 4, 3, (62.2, 0.01, 21), 12.4),
    Row(1, "Joint", [2], [19], 4, 3, (64.8, 0.01, 21), 31),
    Row(2, "B-spline", [], [], 24, 23, (85.0, 0.0007, 317)),
    Row(2, "L2", [], [], 24, 7, (81.1, 0.001, 103), 7.8),
    Row(2, "Minimax", [], [], 22, 5, (87.4, 0.001, 71), 23.4),
    Row(2, "Lagrange", [2], [41], 18, 17, (82.8, 0.001, 200), 14.9),
    Row(2, "B-spline", [2], [41], 8, 7, (82.8, 0.001, 66), 16.6),
    Row(2, "L2 Farrow", [2], [41], 10, 4, (82.5, 0.001, 50), 15.4),
    Row(2, "L2", [2], [41], 8, 4, (80.1, 0.001, 45), 12.9),
    Row(2, "Minimax", [2], [41], 8, 4, (82.1, 0.001, 45), 13.1),
    Row(2, "Lagrange", [2, 2], [43, 17], 8, 7, (84.0, 0.001, 70), 21.3),
    Row(2, "B-spline", [2, 2], [43, 17], 6, 5, (82.7, 0.001, 60), 21.3),
    Row(2, "L2 Farrow", [2, 2], [43, 17], 6, 3, (84.2, 0.001, 46), 21.3),
    Row(2, "L2", [2, 2], [43, 17], 6, 3, (84.3, 0.001, 46), 21.3),
    Row(2, "Minimax", [2, 2], [43, 17], 6, 3, (84.3, 0.001, 46), 21.3),
    Row(2, "Joint", [2], [39], 6, 4, (84.6, 0.001, 39), 12),
    Row(2, "Joint", [2, 2], [40, 7], 4, 3, (83.5, 0.001, 35), 16.6),
    Row(2, "Joint", [2, 3], [40, 11], 4, 2, (80.0, 0.001, 34), 10)]


def bands_of(example: int, weight: float = 1) -> list[design.band]:
    edge = PASSBANDS[example]
    return [design.band(0, edge, 1), *design.stopbands("BC"[example - 1], edge, weight)]


def last_stage(row: Row) -> Filter:
    """It must stop the images of what the FIR stages pass. In Example 2 that is up to 0.5."""
    factor, size = math.prod(row.factors), (row.segments, row.degree)
    edge = (PASSBANDS[1] if row.example == 1 else 0.5) / factor
    makers: dict[str, Callable[[], Filter]] = {
        "Lagrange": lambda: design.lagrange(row.degree),
        "B-spline": lambda: (design.b_spline(row.degree, 11, edge) if row.factors
                             else design.b_spline(row.degree)),
        "L2 Farrow": lambda: design.l2_farrow(*size, edge),
        "L2": lambda: design.least_squares(*size, [
            design.band(0, PASSBANDS[row.example] / factor, 1), *design.stopbands("B", edge, 10)])}
    return makers[row.method]()


def designed(row: Row) -> Filter:
    bands, size = bands_of(row.example, row.weight), (row.segments, row.degree)
    if row.factors:
        given = None if row.method in ("Minimax", "Joint") else last_stage(row)
        return design.two_stage(row.factors, row.lengths, *size, bands, row.method == "Joint",
                                given)
    if row.method == "Minimax":
        return design.minimax(*size, bands)
    return design.least_squares(*size, bands) if row.method == "L2" else last_stage(row)


def figures(attenuation: float, deviation: float, multipliers: int | None = None) -> str:
    return f"{attenuation:.1f}, {deviation:.2g}" + f", {multipliers}" * bool(multipliers)


def vesma_saramaki() -> Table:
    yield ["Example", "Method", "FIR stages: factor (taps)", "N", "M",
           "Paper: dB, deviation, multipliers", "Ours"]
    drawn: dict[int, dict[str, Filter]] = {1: {}, 2: {}}
    for row in ROWS:
        got = design.measure(made := designed(row), bands_of(row.example))
        stages = ", ".join(f"{factor} ({taps})" for factor, taps in zip(row.factors, row.lengths))
        yield [str(row.example), row.method, stages, str(row.segments), str(row.degree),
               figures(*row.paper), figures(got.attenuation_db, got.deviation, got.multipliers)]
        if row.method == "Joint" or (row.method in ("L2", "Minimax") and not stages):
            drawn[row.example][f"{row.method} {stages}"] = made
    for example, filters in drawn.items():
        design.plot(filters, bands_of(example), f"vesma_saramaki_{example}.png")


def vukotic_babic() -> Table:
    yield ["Case", "N", "M", "Paper: dB, deviation", "Ours"]
    drawn = {}
    for case, segments, paper in [("A", 18, (59.5, 0.1065)), ("B", 10, (61.3, 0.0864)),
                                  ("C", 10, (61.2, 0.0866))]:
        bands = [design.band(0, 0.4, 1), *design.stopbands(case, 0.4, 100)]
        drawn[f"Case {case}"] = made = design.minimax(segments, 4, bands)
        got = design.measure(made, bands)
        yield [case, str(segments), "4", figures(*paper), figures(got.attenuation_db,
                                                                  got.deviation)]
    design.plot(drawn, None, "vukotic_babic.png")


def modulated(center: float, degree: int, fit: str, makes_up: bool) -> farrow.poly_filter:
    """`makes_up` is whether the prototype is designed with the modulator's error in view."""
    spec = farrow.filter_spec(0.3, 0.5, 60, ripple_db=-40 * math.log10(0.9))
    prototype = (design.modulated_prototype(14, 4, spec, center, degree, fit) if makes_up
                 else design.minimax(14, 4, design.bands(spec)))
    return design.modulate(prototype, center, degree, fit)


def around(center: float) -> list[design.band]:
    return [design.band(0, center - 0.5, 0), design.band(center - 0.3, center + 0.3, 1),
            design.band(center + 0.5, math.inf, 0)]


def babic_lehtinen() -> Table:
    yield ["Centre", "Modulator's degree", "Paper: added multipliers", "Ours", "Paper: dB",
           "Taylor", "Chebyshev", "Taylor, made up for"]
    for center, degree, paper in [(0.75, 7, "10"), (1.5, 15, ""), (2, 19, "10")]:
        ways = {"Taylor": modulated(center, degree, "taylor", False),
                "Chebyshev": modulated(center, degree, "chebyshev", False),
                "Taylor, made up for": modulated(center, degree, "taylor", True)}
        reached = [design.measure(one, around(center)).attenuation_db for one in ways.values()]
        yield [f"{center:g}", str(degree), paper, str(design.modulator_multipliers(center, degree)),
               "about 60" * bool(paper), *(f"{one:.1f}" for one in reached)]
        if paper:
            design.plot(ways, around(center), f"babic_lehtinen_{center:g}.png")


def babic_goeckler() -> Table:
    yield ["M", "Stopband, dB", "Linear distortion", "Aliasing at twice the spacing",
           "Critically sampled"]
    freq = np.linspace(0, 1, 101)
    for degree in (3, 4, 5):
        made = design.reconstruction_prototype(8, degree)
        errors = [design.distortion(made, freq), design.aliasing(made, freq, 2),
                  design.aliasing(made, freq, 1)]
        yield [str(degree),
               f"{design.measure(made, [design.band(1, math.inf, 0)]).attenuation_db:.1f}",
               *(f"{-20 * np.log10(np.abs(one).max()):.1f}" for one in errors)]
    design.plot_reconstruction(made, 2, "babic_goeckler.png")


def prototype(phases: int) -> Any:
    """harris has 8 taps to a phase, and 60 dB. He gives no edges."""
    return signal.remez(8 * phases, [0, 0.25 / phases, 0.75 / phases, 0.5], [1, 0], weight=[1, 10])


def between_phases(phases: int, degree: int) -> farrow.cascade:
    """A polyphase filter that takes its nearest phase, or a straight line between two."""
    return farrow.cascade([(phases, prototype(phases))], design.lagrange(degree))


def worst_spur(filter: farrow.cascade, phases: int) -> float:
    """In dB below its tone, for one at half the rate, where the bounds are reached."""
    tone, spur = np.abs(filter.frequency_response([0.5, phases - 0.5]))
    return float(20 * np.log10(tone / spur))


def harris() -> Table:
    from matplotlib.figure import Figure

    yield ["Design", "Paper: dB", "Ours"]
    for name, phases, degree in [("The nearest of 158 phases", 158, 0),
                                 ("A straight line between 9 phases", 9, 1)]:
        yield [name, f"{20 * (degree + 1) * math.log10(2 * phases):.1f}",
               f"{worst_spur(between_phases(phases, degree), phases):.1f}"]
    fits = {degree: design.from_taps(32 * prototype(32), 32, degree) for degree in (2, 3, 4)}
    for (degree, fit), paper in zip(fits.items(), ["28", "55", "over 60"]):
        yield [f"32 phases, fitted with degree {degree}", paper,
               f"{design.measure(fit, [design.band(0.75, math.inf, 0)]).attenuation_db:.1f}"]

    figure, freq = Figure(figsize=(9, 5), layout="constrained"), np.linspace(0, 40, 8001)
    axes = figure.subplots()
    for degree, name in enumerate(["Nearest phase", "Straight line"]):
        line, = axes.plot(freq, decibels(between_phases(32, degree), freq), lw=1, label=name)
        axes.axhline(-20 * (degree + 1) * math.log10(2 * 32), color=line.get_color(), ls="--",
                     lw=1, label=["Its bound, 1 / 2P", "Its bound, 1 / (2P)²"][degree])
    axes.plot(freq, decibels(fits[4], freq), lw=1, label="Polynomials of degree 4")
    axes.set(title="Three ways to read a prototype of P = 32 phases", ylim=(-120, 5), ylabel="dB",
             xlabel="Frequency / input rate")
    axes.legend(loc="upper center")
    figure.savefig("harris.png")


def decibels(filter: Filter, freq: Any) -> Any:
    return 20 * np.log10(np.abs(filter.frequency_response(freq)) + 1e-12)


def print_table(title: str, rows: Sequence[list[str]]) -> None:
    print(f"### {title}\n")
    for number, cells in enumerate(rows):
        print("| " + " | ".join(cells) + " |" + ("\n" + "|---" * len(cells) + "|") * (number == 0))
    print()


def main() -> None:
    for title, table in [("Vesma and Saramäki", vesma_saramaki),
                         ("Vukotić and Babić", vukotic_babic),
                         ("harris", harris), ("Babić and Lehtinen", babic_lehtinen),
                         ("Babić and Göckler", babic_goeckler)]:
        print_table(title, list(table()))


if __name__ == "__main__":
    main()
