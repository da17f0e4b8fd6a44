# SPDX-License-Identifier: GPL-3.0-or-later
"""The designs that take time. Each releases the GIL and stops on Ctrl-C."""
from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from .._help import with_arguments
from .._native import cascade, filter_spec, poly_filter
from .._native import design as native
from .._native.design import band, condition
from ._progress import PROGRESS_HELP, Progress, observer


class filter_size(NamedTuple):
    segments: int
    degree: int


@with_arguments("design::lowpass", progress=PROGRESS_HELP)
def lowpass(spec: filter_spec = filter_spec(), case: str = "", stretch: int = 1, *,
            progress: Progress = None) -> poly_filter:
    """The symmetric filter with the fewest multipliers that meets spec, up to 64 segments."""
    with observer(progress) as watcher:
        return native.lowpass(watcher, spec, case, stretch)


@with_arguments("design::estimate_size")
def estimate_size(spec: filter_spec = filter_spec(), case: str = "", stretch: int = 1,
                  factor: int = 1, published: bool = False) -> filter_size:
    """The size of `lowpass`, without designing."""
    return filter_size(*native.estimate_size(spec, case, stretch, factor, published))


@with_arguments("design::minimax", progress=PROGRESS_HELP)
def minimax(segments: int, degree: int, bands: Sequence[band], constraint: str = "none",
            conditions: Sequence[condition] = (), stretch: int = 1, *,
            progress: Progress = None) -> poly_filter:
    """The symmetric filter whose largest weighted error over the bands is least."""
    with observer(progress) as watcher:
        return native.minimax(watcher, segments, degree, bands, constraint, conditions, stretch)


@with_arguments("design::least_squares")
def least_squares(segments: int, degree: int, bands: Sequence[band], constraint: str = "none",
                  conditions: Sequence[condition] = (), stretch: int = 1) -> poly_filter:
    """As `minimax`, for the sum of (weight * error)**2 over a fine, even grid."""
    with observer(False) as watcher:
        return native.least_squares(watcher, segments, degree, bands, constraint, conditions,
                                    stretch)


@with_arguments("design::two_stage", progress=PROGRESS_HELP)
def two_stage(factors: Sequence[int], lengths: Sequence[int], segments: int, degree: int,
              bands: Sequence[band], joint: bool = True, *, progress: Progress = None) -> cascade:
    """Minimax FIR stages, then a polynomial filter."""
    with observer(progress) as watcher:
        return native.two_stage(watcher, factors, lengths, segments, degree, bands, joint)


@with_arguments("design::modulated_prototype", progress=PROGRESS_HELP)
def modulated_prototype(segments: int, degree: int, spec: filter_spec, center: float,
                        modulator_degree: int, fit: str = "chebyshev", *,
                        progress: Progress = None) -> poly_filter:
    """The prototype that `modulate` turns into the minimax bandpass for spec.

    It makes up for the error of a modulator of that degree and fit.
    """
    with observer(progress) as watcher:
        return native.modulated_prototype(watcher, segments, degree, spec, center,
                                          modulator_degree, fit)
