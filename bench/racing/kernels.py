# SPDX-License-Identifier: GPL-3.0-or-later
"""Our kernels against the peers', with the quality that each reaches."""
import itertools
import re
from dataclasses import replace

import _contenders as native
from gnuradio import farrow

from .entries import Course, Entry, ours, peers, race, vector_sets
from .tables import print_table

RATIOS = {"1.0001": 1.0001, "1.0884": 1.0884, "2.7183": 2.7183, "12.37": 12.37, "0.7317": 0.7317,
          "0.2113": 0.2113, "1/42.67": 1 / 42.67, "1/1003.7": 1 / 1003.7}


def multiplications(course: Course, decimator: bool) -> float:
    """Of floats, for each sample on the faster side."""
    kernel = farrow.kernel.decimator_cc if decimator else farrow.kernel.resampler_cc
    text = kernel(1, course.ratio, course.spec).describe()
    per_input = float(re.findall(r"multiplications: (\S+)", text)[0])
    return per_input / max(course.ratio, 1) * (1 if course.real else 2)


def peak_of(instruction_set: str) -> float:
    bits = {"avx512": 512, "avx2": 256}.get(instruction_set.split("_")[0], 128)
    return float(native.multiply_add_peak(bits))


def contest(course: Course) -> list[tuple[Entry, float]]:
    """Our kernels, then each peer in its fastest settings."""
    mine = [*(ours(course, name) for name in [*vector_sets(), "volk"]),
            ours(replace(course, real=True)), *[ours(course, decimator=True)] * (course.ratio < 1)]
    entries = mine + peers(course)
    results = list(zip(entries, race(entries)))
    theirs = itertools.groupby(results[len(mine):], lambda result: result[0].name)
    return results[:len(mine)] + [max(same, key=lambda result: result[1]) for _, same in theirs]


def run() -> None:
    sets = farrow.instruction_sets() or ["volk"]
    peaks, contests = dict.fromkeys([sets[0], *vector_sets()[1:]], 0.0), {}
    for label, ratio in RATIOS.items():
        contests[label] = contest(Course(ratio))
        peaks = {name: max(best, peak_of(name)) for name, best in peaks.items()}
    print("\nOne core's peak, in G multiply-adds a second:",
          ", ".join(f"{best / 1e9:.0f} ({name})" for name, best in peaks.items()))
    for label, results in contests.items():
        rows = []
        for entry, speed in results:
            quality = entry.quality(tones=40)
            share = ""
            if entry.name.startswith("farrow"):
                done = speed * multiplications(entry.course, entry.name != "farrow")
                share = f"{done / peaks.get(entry.settings, peaks[sets[0]]):.0%}"
            rows.append([entry.name, entry.settings, f"{speed / 1e6:.1f}",
                         f"{results[0][1] / speed:.2f}", f"{quality.spur_db:.1f}",
                         f"{quality.error_db:.3f}", share])
        print_table(f"Ratio {label}", ["Kernel", "Settings", "MS/s", "Ours ÷ it", "Spurs, dB",
                                       "Passband, ±dB", "Of peak"], rows)
