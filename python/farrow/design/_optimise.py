# SPDX-License-Identifier: GPL-3.0-or-later
"""The designs that take time. Each releases the GIL and stops on Ctrl-C.

`progress` is True, False, or a function of the best error so far and a bound on the optimum.
By default, a design that takes over a second shows its progress on a terminal.
"""
from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from .._native import cascade, filter_spec, poly_filter
from .._native import design as native
from .._native.design import band, condition
from ._progress import Progress, observer


class filter_size(NamedTuple):
    segments: int
    degree: int


def lowpass(spec: filter_spec = filter_spec(), case: str = "", stretch: int = 1, *,
            progress: Progress = None) -> poly_filter:
    """The symmetric filter with the fewest multipliers that meets spec, up to 64 segments.

    A case, "A", "B" or "C", replaces the specification's own stopband: see `stopbands`.
    """
    with observer(progress) as watcher:
        return native.lowpass(watcher, spec, case, stretch)


def estimate_size(spec: filter_spec = filter_spec(), case: str = "", stretch: int = 1,
                  factor: int = 1, published: bool = False) -> filter_size:
    """The size of `lowpass`, without designing.

    `factor` is that of the FIR stages ahead of it, in a cascade. `published` uses Vukotic and
    Babic's formulas as printed, in place of our refit.
    """
    return filter_size(*native.estimate_size(spec, case, stretch, factor, published))


def minimax(segments: int, degree: int, bands: Sequence[band], constraint: str = "none",
            conditions: Sequence[condition] = (), stretch: int = 1, *,
            progress: Progress = None) -> poly_filter:
    """The symmetric filter whose largest weighted error over the bands is least.

    The constraint is "none"; "continuous" at the joints; "interpolating", so that it passes
    through the samples; or "smooth", with a continuous slope too.
    """
    with observer(progress) as watcher:
        return native.minimax(watcher, segments, degree, bands, constraint, conditions, stretch)


def least_squares(segments: int, degree: int, bands: Sequence[band], constraint: str = "none",
                  conditions: Sequence[condition] = (), stretch: int = 1) -> poly_filter:
    """As `minimax`, for the sum of (weight * error)**2 over a fine, even grid."""
    with observer(False) as watcher:
        return native.least_squares(watcher, segments, degree, bands, constraint, conditions,
                                    stretch)


def two_stage(factors: Sequence[int], lengths: Sequence[int], segments: int, degree: int,
              bands: Sequence[band], joint: bool = True, *, progress: Progress = None) -> cascade:
    """Minimax FIR stages with these factors and lengths, then a polynomial filter.

    If `joint` they are optimised together; if not, each in turn, on what those before it leave.
    """
    with observer(progress) as watcher:
        return native.two_stage(watcher, factors, lengths, segments, degree, bands, joint)


def modulated_prototype(segments: int, degree: int, spec: filter_spec, center: float,
                        modulator_degree: int, fit: str = "chebyshev", *,
                        progress: Progress = None) -> poly_filter:
    """The prototype that `modulate` turns into the minimax bandpass for spec.

    It makes up for the error of a modulator of that degree and fit.
    """
    with observer(progress) as watcher:
        return native.modulated_prototype(watcher, segments, degree, spec, center,
                                          modulator_degree, fit)
