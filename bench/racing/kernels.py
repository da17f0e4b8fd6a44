# SPDX-License-Identifier: GPL-3.0-or-later
"""Our kernels against the peers', with the quality that each reaches.

Complex samples unless marked real, one thread, and the default specification: passband 0.4,
stopband 0.6, 80 dB, ±0.05 dB. Speeds count samples on the faster side. Each kernel takes calls of
4096 of them, on an input that stays in the L2 cache. All run in interleaved rounds of 1 ms, and the
best of 400 counts. Spurs and passband error are the worst of 40 tones in each band. A real tone has
twice as many spurs, and two that share a bin read as one that is up to 6 dB higher.
[The peers](../README.md#the-peers) says how each is set up.
"""
import itertools
from dataclasses import replace

import _contenders as native

from . import ffmpeg
from .entries import Course, Entry, ours, peers, race, vector_sets
from .tables import print_table

RATIOS = {"1.0001": 1.0001, "1.0884": 1.0884, "2.7183": 2.7183, "12.37": 12.37, "0.7317": 0.7317,
          "0.2113": 0.2113, "1/42.67": 1 / 42.67, "1/1003.7": 1 / 1003.7}


def contest(course: Course) -> list[tuple[Entry, float]]:
    """Our kernels, then each peer in its fastest settings."""
    mine = [*(ours(course, name) for name in [*vector_sets(), "volk"]),
            ours(replace(course, real=True)), *[ours(course, decimator=True)] * (course.ratio < 1)]
    entries = mine + peers(course)
    entries += [ffmpeg.cheapest(course)] if hasattr(native, "swresample") else []
    results = list(zip(entries, race(entries)))
    theirs = itertools.groupby(results[len(mine):], lambda result: result[0].name)
    return results[:len(mine)] + [max(same, key=lambda result: result[1]) for _, same in theirs]


def run() -> None:
    for label, ratio in RATIOS.items():
        results, rows = contest(Course(ratio)), []
        for entry, speed in results:
            quality = entry.quality(tones=40)
            rows.append([entry.name, entry.settings, f"{speed / 1e6:.1f}",
                         f"{results[0][1] / speed:.2f}", f"{quality.spur_db:.1f}",
                         f"{quality.error_db:.3f}"])
        print_table(f"Ratio {label}", ["Kernel", "Settings", "MS/s", "Ours ÷ it", "Spurs, dB",
                                       "Passband, ±dB"], rows)
