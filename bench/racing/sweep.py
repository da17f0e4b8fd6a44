# SPDX-License-Identifier: GPL-3.0-or-later
"""Every ratio and depth, against the fastest peer there.

This looks for slow corners. It takes 60 log-spaced ratios from 10⁻³ to 10³, and 21 whole and simple
ones, at which `rational_resampler` and `fft_filter` join in. Each peer runs at its cheapest
setting, even where that misses the specification.
"""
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

from . import ffmpeg
from .entries import Course, Entry, ours, pfb_entry, pfb_taps, race, soxr
from .tables import print_table

SIMPLE = [Fraction(text) for text in "1/100 1/50 1/16 1/10 1/8 1/5 1/4 1/3 1/2 2/3 3/4 147/160 1 "
                                     "160/147 4/3 3/2 2 3 4 10 100".split()]
RATIOS: list[float | Fraction] = sorted([*np.logspace(-3, 3, 60), *SIMPLE])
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
    entries += ffmpeg.untested(course) if hasattr(native, "swresample") else []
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


def results_at(depth: int, real: bool) -> list[Result]:
    """In one race, so that a slow spell of the machine does not fall on one ratio."""
    heats = []
    for ratio in RATIOS:
        course = Course(float(ratio), farrow.filter_spec(attenuation_db=depth), real)
        heats.append([ours(course), *rivals(course, ratio)])
    speeds, results = iter(race(list(itertools.chain(*heats)), 20, 0.001)), []
    for heat in heats:
        results.append(Result(heat[0].course, next(speeds), {}))
        peers = results[-1].peers
        for entry in heat[1:]:
            peers[entry.name] = max(next(speeds), peers.get(entry.name, 0))
    return results


def plot(results: list[Result], path: Path) -> None:
    figure = Figure(figsize=(10, 3.8), layout="constrained")
    speeds, leads = figure.subplots(1, 2)
    for (depth, real), group in itertools.groupby(
            results, lambda result: (result.course.spec.attenuation_db, result.course.real)):
        line = list(group)
        simple = np.array([ratio in SIMPLE for ratio in RATIOS])
        ratios, speed, lead = np.transpose([(r.course.ratio, r.speed / 1e6, r.lead) for r in line])
        color = f"C{DEPTHS.index(int(depth))}"
        leads.loglog(ratios[~simple], lead[~simple], "--" if real else "-", linewidth=1,
                     color=color, label=f"{depth:.0f} dB, {'real' if real else 'complex'}")
        leads.loglog(ratios[simple], lead[simple], "x" if real else ".", color=color, markersize=4)
        if (depth, real) == (80, False):
            speeds.loglog(ratios, speed, label="gr-farrow")
            for name in sorted({name for result in line for name in result.peers}):
                some = [(result.course.ratio, result.peers[name] / 1e6)
                        for result in line if name in result.peers]
                speeds.loglog(*zip(*some), "-" if len(some) == len(line) else ".", label=name)
    speeds.set(title="Complex samples at 80 dB", ylabel="MS/s on the faster side")
    leads.set(title="Ours ÷ the fastest peer (points: simple ratios)", ylim=(0.1, None))
    speeds.set_ylim(1, None)
    for axes in (speeds, leads):
        axes.set_xlabel("output rate ÷ input rate")
        axes.grid(alpha=0.3)
        axes.legend(fontsize="x-small", loc="lower left")
    figure.savefig(path, dpi=90)


def run() -> None:
    results, rows = [], []
    for depth, real in itertools.product(DEPTHS, [False, True]):
        line = results_at(depth, real)
        close = [f"{at if at in SIMPLE else round(float(at), 2)}: {result.lead:.1f} "
                 f"({max(result.peers, key=result.peers.__getitem__)})"
                 for result, at in zip(line, RATIOS) if result.lead < 1.5]
        rows.append([f"{depth}", "real" if real else "complex",
                     f"{np.median([result.lead for result in line]):.1f}",
                     f"{min(r.lead for r, at in zip(line, RATIOS) if at not in SIMPLE):.1f}",
                     ", ".join(close)])
        results += line
    print_table(f"Ours ÷ the fastest peer, over {len(RATIOS)} ratios", [
        "dB", "Samples", "Median", "Least of the log-spaced", "Every lead under 1.5"], rows)
    path = Path(os.environ["FARROW_BUILD"], "speed.png")
    plot(results, path)
    print(f"\n![Speed against ratio]({path})")
