# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds the cheapest settings at which FFmpeg's libswresample meets a specification."""
from __future__ import annotations

import functools
import itertools
from collections.abc import Iterator
from fractions import Fraction

import _contenders as native
import numpy as np
from gnuradio import farrow

from .entries import Course, Entry, race


def rates_of(ratio: float) -> tuple[int, int]:
    """It takes whole rates."""
    fraction = Fraction(ratio).limit_denominator(int(2e9 / max(ratio, 1)) // 1000)
    return fraction.denominator, fraction.numerator


def entry(course: Course, size: int, beta: float, phase_shift: int) -> Entry:
    spec, rates = course.spec, rates_of(course.ratio)
    # It keeps a filter for each phase if they are few enough, and then does not interpolate.
    options = {"filter_size": size, "kaiser_beta": beta, "phase_shift": phase_shift,
               "cutoff": spec.passband + spec.stopband, "linear_interp": 1, "exact_rational": 1,
               "flags": 1}  # which resamples at a ratio of 1 too
    phases = min(rates[1], 2**phase_shift)
    return Entry("libswresample", f"size {size}, β {beta:g}, {phases} phases", course,
                 functools.partial(native.swresample, *rates, options, course.real, False),
                 functools.partial(native.swresample, *rates, options, course.real, True))


def phase_shifts(course: Course) -> list[int]:
    """Every phase of a short period; or the fewest between which a straight line will do."""
    phases = rates_of(course.ratio)[1]
    least = max(0, int(course.spec.attenuation_db / 12 + np.log2(min(course.ratio, 1))))
    return [*[10] * (phases <= 1024), *(shift for shift in range(least, least + 3)
                                        if 2**shift < phases)]


def kaiser(course: Course) -> tuple[float, float]:
    """The size and β that Kaiser's formulas give."""
    spec = course.spec
    return ((spec.attenuation_db - 8) / 14.36 / (spec.stopband - spec.passband),
            0.1102 * (spec.attenuation_db - 8.7))


def untested(course: Course) -> list[Entry]:
    """Settings that need no search, and are no slower than those that meet the specification."""
    size, beta = kaiser(course)
    return [entry(course, int(0.95 * size), beta, shift) for shift in phase_shifts(course)[:2]]


def candidates(course: Course) -> Iterator[Entry]:
    """From sizes that Kaiser's formula finds too short. Its loops take whole vectors."""
    spec = course.spec
    estimate, beta = kaiser(course)
    shortest = int(0.85 * estimate)
    for shifts in itertools.groupby(phase_shifts(course), lambda shift: shift == 10):
        sizes = range(shortest, int(1.5 * shortest), 1 + shortest // 50)
        tried = itertools.product(sizes, list(shifts[1]), np.round(beta + np.arange(4) * 0.25, 2))
        for size, shift, window in tried:
            one = entry(course, size, window, shift)
            if one.quality(2).meets(spec) and one.quality().meets(spec):
                yield one
                yield entry(course, -(-size // 8) * 8, window, shift)
                break


@functools.cache
def _cheapest(ratio: float, real: bool, *spec: float) -> Entry:
    entries = list(candidates(Course(ratio, farrow.filter_spec(*spec), real)))
    return entries[int(np.argmax(race(entries, 20)))]


def cheapest(course: Course) -> Entry:
    spec = course.spec
    return _cheapest(course.ratio, course.real, spec.passband, spec.stopband, spec.attenuation_db,
                     spec.ripple_db)
