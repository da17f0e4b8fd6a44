# SPDX-License-Identifier: GPL-3.0-or-later
"""The filter-bank paper's structures, and its cosine bank, against our plain DFT bank.

The channels run at their spacing unless noted. At 16 channels, expanded synthesis gains from taking
many frames at once, which the other structures do not. With a handful of bands, the cosine
synthesizer fills only part of each vector, and half as much as the DFT bank.
"""
from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import _contenders as native
from gnuradio import farrow
from gnuradio.farrow import design

from .entries import Course, Entry, race
from .tables import print_table

WAYS = {"analysis": False, "synthesis": True}
NAMES = ["expanded", "prolonged", "transposed", "auto"]


def speeds_of(bins: int, makers: list[Callable[[], Any]]) -> list[float]:
    frames = max(4096 // bins, min(64, 2**18 // bins))
    course = Course(1, farrow.filter_spec(), False, bins * frames)
    return list(race([Entry("", "", course, make) for make in makers], 20))


def row(bins: int, way: str, speeds: Iterable[float]) -> list[str]:
    expanded, *others = speeds
    return [str(bins), way, f"{expanded / 1e6:.0f}", *[f"{expanded / s:.2f}" for s in others]]


def structures(bins: int, way: str) -> list[str]:
    return row(bins, way, speeds_of(bins, [
        partial(native.dft_bank, bins, WAYS[way], farrow.filter_spec(), name) for name in NAMES]))


def at_any_rate(bins: int) -> list[str]:
    course = Course(1.3 / bins, farrow.filter_spec(), False, min(64 * bins, 2**17))
    entries = [Entry("", "", course, partial(native.bank, bins, bins, 1.3, name)) for name in NAMES]
    return row(bins, "analysis at 1.3 × the spacing", race(entries, 20))


def cosine(bands: int, way: str) -> list[str]:
    prototype = design.reconstruction_prototype(16, 8)
    ours, dft = speeds_of(bands, [partial(native.cosine_bank, bands, WAYS[way]),
                                  partial(native.dft_bank, bands, WAYS[way], prototype, "auto")])
    return [str(bands), way, f"{ours / 1e6:.0f}", f"{dft / 1e6:.0f}", f"{dft / ours:.2f}"]


def run() -> None:
    print_table("Structures: time ÷ that of expanded taps",
                ["Channels", "Way", "Expanded, MS/s", "Prolonged", "Transposed", "Auto"],
                [structures(bins, way) for way in WAYS for bins in (16, 64, 1024, 16384, 65536)]
                + [at_any_rate(bins) for bins in (64, 256, 1024, 4096)])
    print_table("Cosine banks, and DFT banks with the same prototype: MS/s",
                ["Bands", "Way", "Cosine", "DFT", "Time ÷ the DFT bank's"],
                [cosine(bands, way) for way in WAYS for bands in (2, 5, 32, 1000, 4096)])
