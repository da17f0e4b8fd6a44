# SPDX-License-Identifier: GPL-3.0-or-later
"""The designs that take time. Each releases the GIL and stops on Ctrl-C."""
from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from .._help import with_arguments
from .._native import cascade, filter_spec, poly_filter
from .._native import design as native
from .._native.design import band, condition
from ._measure import Filter, Goal, as_bands, as_cascade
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
                  factor: int = 1, published: bool = False, method: str = "minimax") -> filter_size:
    """The size of `lowpass`, without designing.

    method: "minimax", or "least_squares" for about the size at which that design on
        `bands(spec)` meets the specification
    """
    if method not in ("minimax", "least_squares"):
        raise ValueError(f"method is {method!r}, but must be 'minimax' or 'least_squares'")
    if published and method != "minimax":
        raise ValueError("the published formulas are for minimax alone")
    return filter_size(*native.estimate_size(spec, case, stretch, factor, published,
                                             method != "minimax"))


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


@with_arguments("design::cheapest_cascade", progress=PROGRESS_HELP)
def cheapest_cascade(spec: filter_spec = filter_spec(), case: str = "", ratio: float | None = None,
                     *, progress: Progress = None) -> cascade:
    """The cheapest cascade that a search over stages, factors and sizes finds to meet spec."""
    with observer(progress) as watcher:
        return native.cheapest_cascade(watcher, spec, case, ratio)


@with_arguments("design::two_stage", progress=PROGRESS_HELP)
def two_stage(factors: Sequence[int] | filter_spec, lengths: Sequence[int] | None = None,
              segments: int | None = None, degree: int | None = None, bands: Goal | None = None,
              joint: bool = True, farrow: Filter | None = None, *,
              progress: Progress = None) -> cascade:
    """Minimax FIR stages, then a polynomial filter.

    factors: by which each FIR stage raises the rate. Or a filter_spec and nothing else, for its
        `cheapest_cascade`
    farrow: a symmetric poly_filter or cascade to keep as the last stage. N and M are then its own
    """
    if isinstance(factors, filter_spec):
        if not joint or any(one is not None for one in (lengths, segments, degree, bands, farrow)):
            raise ValueError("with a specification, two_stage chooses all else by itself")
        return cheapest_cascade(factors, progress=progress)
    given = None if farrow is None else as_cascade(farrow, "farrow")
    if given:
        segments = given.filter.segments if segments is None else segments
        degree = given.filter.degree if degree is None else degree
    if lengths is None or segments is None or degree is None or bands is None:
        raise TypeError("two_stage needs a filter_spec, or factors, lengths, segments, degree and "
                        "bands")
    with observer(progress) as watcher:
        return native.two_stage(watcher, factors, lengths, segments, degree, as_bands(bands), joint,
                                given)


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
