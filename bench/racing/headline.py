# SPDX-License-Identifier: GPL-3.0-or-later
"""The README's table: each job beside GNU Radio's best block, and the fastest peer of all."""
from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

import _contenders as native
from gnuradio import blocks, farrow, gr
from gnuradio import filter as stock
from scipy.signal import firwin

from . import ffmpeg
from .entries import Course, Entry, ours, pfb_choice, pfb_entry, pfb_taps, race, soxr
from .flowgraphs import FACTORS, Chain, stock_decimators
from .graphs import ITEM, Graph, costs
from .rivals import AUDIO_SPEC, fft_filters
from .tables import print_table

JOBS = [("44.1 to 48 kHz", 44100, 48000), ("44.1 to 48 kHz, real audio at 120 dB", 44100, 48000),
        ("2.048 to 2 MS/s", 2_048_000, 2_000_000), ("2 to 2.263417 MS/s", 2_000_000, 2_263_417),
        ("2 to 1.540063 MS/s", 2_000_000, 1_540_063), ("250 to 3092.507 kS/s", 250_000, 3_092_507),
        ("2.4 MS/s to 800 kS/s", 2_400_000, 800_000), ("2.4 MS/s to 48 kHz", 2_400_000, 48_000),
        ("2.048 MS/s to 44.1 kHz", 2_048_000, 44_100)]


def one(make: Callable[..., gr.block], *arguments: object) -> Chain:
    return lambda: [make(*arguments)]


def sharp_taps(course: Course, phases: int, multiple: int = 1) -> list[float]:
    """For audio, which is too sharp for our designer's single stage.

    They are as short as Kaiser's formula says that an equiripple filter can be, which is all
    that the speed depends on.
    """
    spec = course.spec
    mean_db = (spec.attenuation_db - 20 * math.log10(spec.ripple_db / 8.686)) / 2
    length = (mean_db - 13) / 14.6 / (spec.stopband - spec.passband)
    count = phases * multiple * math.ceil(length / multiple)
    return list(firwin(count, (spec.passband + spec.stopband) / phases) * phases)


def stock_routes(course: Course, ratio: Fraction) -> tuple[list[Entry], list[Chain]]:
    """GNU Radio's ways to do the job, as kernels and as blocks."""
    suffix = "fff" if course.real else "ccf"
    up, down = ratio.numerator, ratio.denominator
    design: Any = sharp_taps if course.real else pfb_taps
    taps, phases = (sharp_taps(course, 32, 8), 32) if course.real else pfb_choice(course)
    kernels = [pfb_entry(course, taps, phases)]
    chains = [one(getattr(stock, f"pfb_arb_resampler_{suffix}"), course.ratio, taps, phases)]
    for multiple in (1, 8, 16) if up <= 1000 else ():  # VOLK's dot product has a slow scalar tail
        taps = design(course, up, multiple=multiple)
        kernels.append(Entry("rational_resampler", "", course,
                             partial(native.rational, up, down, taps, course.real)))
        chains.append(one(getattr(stock, f"rational_resampler_{suffix}"), up, down, taps))
    if up == 1:
        kernels += fft_filters(course)
        chains.append(one(stock.fft_filter_ccf, down, pfb_taps(course, 1)))
    if ratio == Fraction(1, 50):
        chains += [stock_decimators(steps, last) for steps in FACTORS for last in ("fir", "fft")]
    return kernels, chains


def flowgraph_lead(course: Course, rates: tuple[int, int], chains: list[Chain]) -> float:
    item = gr.sizeof_float if course.real else ITEM
    mine = one(farrow.resampler_ff if course.real else farrow.resampler_cc, *rates, course.spec)
    graphs = [Graph(chain, partial(blocks.null_source, item)) for chain in [mine, *chains]]
    _, best = min(zip(costs(graphs[1:], 2, 0.08), graphs[1:]), key=lambda result: result[0])
    us, them = costs([graphs[0], best], 9)
    return them / us


def row(job: str, input_rate: int, output_rate: int) -> list[str]:
    ratio, audio = Fraction(output_rate, input_rate), "audio" in job
    course = Course(float(ratio), AUDIO_SPEC if audio else farrow.filter_spec(), audio)
    kernels, chains = stock_routes(course, ratio)
    entries = [*kernels, soxr(course), ffmpeg.cheapest(course)]
    speed, *speeds = race([ours(course), *entries], 200)

    def lead(among: int) -> str:
        theirs, entry = max(zip(speeds[:among], entries), key=lambda result: result[0])
        return f"{speed / theirs:.1f} × {entry.name}"

    return [job, f"{speed / 1e6:.0f}", lead(len(entries)), lead(len(kernels)),
            f"{flowgraph_lead(course, (input_rate, output_rate), chains):.1f} ×"]


def run() -> None:
    print_table("At a glance", ["Job", "MS/s", "Against the fastest peer", "Against GNU Radio",
                                "In a whole flowgraph"], [row(*job) for job in JOBS])
