# SPDX-License-Identifier: GPL-3.0-or-later
"""What one call of a block costs beside one of its kernel, with no scheduler."""
from __future__ import annotations

import _contenders as native
from gnuradio import farrow

from .entries import Course, Entry, ours, race
from .kernels import RATIOS
from .tables import print_table

SAMPLES = [16, 64, 4096]


def nanoseconds(course: Course) -> str:
    block = Entry("", "", course, lambda: native.block_calls(farrow.resampler_cc(1, course.ratio)))
    samples = course.call * max(course.ratio, 1)
    return ", ".join(f"{1e9 * samples / speed:.0f}" for speed in race([ours(course), block], 150))


def run() -> None:
    print_table("One call, by its samples on the faster side: ns in the kernel, and in the block",
                ["Ratio", *map(str, SAMPLES)],
                [[label, *(nanoseconds(Course(ratio, samples=count)) for count in SAMPLES)]
                 for label, ratio in RATIOS.items()])
