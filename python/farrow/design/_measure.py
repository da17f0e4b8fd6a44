# SPDX-License-Identifier: GPL-3.0-or-later
"""What a filter reaches, and what it costs."""
from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, Union

from .._help import with_arguments
from .._native import cascade, filter_spec, poly_filter
from .._native import design as native

Filter = Union[poly_filter, cascade]
Goal = Union[filter_spec, Sequence[native.band]]


class measurement(NamedTuple):
    """A figure is NaN if there is no band of its kind."""

    deviation: float  # the largest distance of |H| from a passband's gain
    ripple_db: float  # peak to peak
    attenuation_db: float  # below a gain of 1
    multipliers: int  # symmetric pairs count once, zeros not at all, and Horner's own do
    multiplication_rate: float  # for each sample at the lower rate

    def __str__(self) -> str:
        return (f"ripple {self.ripple_db:.4g} dB (deviation {self.deviation:.3g}), attenuation "
                f"{self.attenuation_db:.1f} dB, {self.multipliers} multipliers, "
                f"{self.multiplication_rate:g} multiplications a sample")


def as_cascade(filter: Filter) -> cascade:
    if isinstance(filter, poly_filter):
        return cascade([], filter)
    if not isinstance(filter, cascade):
        raise ValueError(f"filter is of type {type(filter).__name__}, but must be a poly_filter "
                         "or a cascade")
    return filter


def as_bands(spec: Goal) -> Sequence[native.band]:
    return native.bands(spec) if isinstance(spec, filter_spec) else spec


@with_arguments("design::measure")
def measure(filter: Filter, spec: Goal = filter_spec(), ratio: float = 1) -> measurement:
    """What a filter reaches, and what it costs.

    spec: a filter_spec or a list of bands, over which to measure
    """
    return measurement(*native.measure(as_cascade(filter), as_bands(spec), ratio))
