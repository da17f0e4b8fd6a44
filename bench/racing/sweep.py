# SPDX-License-Identifier: GPL-3.0-or-later
"""Looks for slow corners: every ratio and depth, against the fastest peer there."""
from __future__ import annotations

import itertools
import os
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from pathlib import Path

import _contenders as native
import numpy as np
from gnuradio import farrow
from matplotlib.figure import Figure

from .entries import Course, Entry, ours, pfb_entry, pfb_taps, race, soxr
from .tables import print_table

SIMPLE = [Fraction(text) for text in "1/100 1/50 1/16 1/10 1/8 1/5 1/4 1/3 1/2 2/3 3/4 147/160 1 "
                                     "160/147 4/3 3/2 2 3 4 10 100".split()]
RATIOS = sorted([*np.logspace(-3, 3, 60), *SIMPLE])
DEPTHS = [60, 80, 100]


@dataclass(frozen=True)
class Result:
    course: Course
    speed: float
    peers: dict[str, float]

    @property
    def lead(self) -> float:
        return self.speed / max(self.peers.values())


def rivals(course: Course, ratio: float | Fraction) -> list[Entry]:
    """Each at settings that are no slower than those which would meet the specification.

    liquid-dsp and libsamplerate are never the fastest, and stay out.
    """
    entries = [soxr(course)] if hasattr(native, "soxr") else []
    for multiple in (1, 8, 16):  # VOLK's dot product has a slow scalar tail
        entries.append(pfb_entry(course, pfb_taps(course, 32, multiple=multiple), 32))
        if isinstance(ratio, Fraction):
            up, down = ratio.numerator, ratio.denominator
            taps = pfb_taps(course, up, multiple=multiple)
            entries.append(Entry("rational_resampler", "", course,
                                 partial(native.rational, up, down, taps, course.real)))
    if isinstance(ratio, Fraction) and ratio.numerator == 1:
        entries.append(Entry("fft_filter", "", course, partial(
            native.fft_filter, ratio.denominator, pfb_taps(course, 1), course.real)))
    return entries


def result_of(ratio: float | Fraction, depth: int, real: bool) -> Result:
    course = Course(float(ratio), farrow.filter_spec(attenuation_db=depth), real)
    entries = [ours(course), *rivals(course, ratio)]
    speeds = race(entries, 10, 0.002)
    peers: dict[str, float] = {}
    for entry, speed in zip(entries[1:], speeds[1:]):
        peers[entry.name] = max(speed, peers.get(entry.name, 0))
    return Result(course, speeds[0], peers)


def plot(results: list[Result], path: Path) -> None:
    figure = Figure(figsize=(10, 3.8), layout="constrained")
    speeds, leads = figure.subplots(1, 2)
    for (depth, real), group in itertools.groupby(
            results, lambda result: (result.course.spec.attenuation_db, result.course.real)):
        line = list(group)
        ratios = [result.course.ratio for result in line]
        leads.loglog(ratios, [result.lead for result in line], "--" if real else "-", linewidth=1,
                     color=f"C{DEPTHS.index(int(depth))}",
                     label=f"{depth:.0f} dB, {'real' if real else 'complex'}")
        if (depth, real) == (80, False):
            speeds.loglog(ratios, [result.speed / 1e6 for result in line], label="gr-farrow")
            for name in sorted({name for result in line for name in result.peers}):
                some = [(result.course.ratio, result.peers[name] / 1e6)
                        for result in line if name in result.peers]
                speeds.loglog(*zip(*some), "-" if len(some) == len(line) else ".", label=name)
    speeds.set(title="Complex samples at 80 dB", ylabel="MS/s on the faster side")
    leads.set(title="Ours ÷ the fastest peer", ylim=(1, None))
    for axes in (speeds, leads):
        axes.set_xlabel("output rate ÷ input rate")
        axes.grid(alpha=0.3, which="both")
        axes.legend(fontsize="small", ncol=2, loc="lower left")
    figure.savefig(path, dpi=90)


def run() -> None:
    results, rows = [], []
    for depth, real in itertools.product(DEPTHS, [False, True]):
        line = [result_of(ratio, depth, real) for ratio in RATIOS]
        worst = min(line, key=lambda result: result.lead)
        rows.append([f"{depth}", "real" if real else "complex",
                     f"{np.median([result.lead for result in line]):.1f}", f"{worst.lead:.1f}",
                     f"{worst.course.ratio:.4g}", max(worst.peers, key=worst.peers.__getitem__)])
        results += line
    print_table(f"Ours ÷ the fastest peer, over {len(RATIOS)} ratios",
                ["dB", "Samples", "Median", "Least", "At the ratio", "Against"], rows)
    path = Path(os.environ["FARROW_BUILD"], "speed.png")
    plot(results, path)
    print(f"\nThe sweep is plotted in {path}")
