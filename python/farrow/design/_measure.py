# SPDX-License-Identifier: GPL-3.0-or-later
"""What a filter reaches, and what it costs."""
from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple, Union

import numpy as np

from .._help import with_arguments
from .._native import cascade, filter_spec, poly_filter
from .._native import design as native
from ._chains import chains_of, errors_of, is_block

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
                f"{self.attenuation_db:.1f} dB"
                + f", {self.multipliers} multipliers" * (self.multipliers > 0)
                + f", {self.multiplication_rate:g} multiplications a sample"
                * (self.multiplication_rate >= 0))


def as_cascade(filter: Filter, name: str = "filter") -> cascade:
    if isinstance(filter, poly_filter):
        return cascade([], filter)
    if not isinstance(filter, cascade):
        raise ValueError(f"{name} is of type {type(filter).__name__}, but must be a poly_filter "
                         "or a cascade")
    return filter


def as_bands(spec: Goal) -> Sequence[native.band]:
    return native.bands(spec) if isinstance(spec, filter_spec) else spec


@with_arguments("design::measure")
def measure(filter: Filter | Any, spec: Goal | None = None, ratio: float = 1,
            mu_bits: int | None = None) -> measurement:
    """What a filter reaches, and what it costs.

    filter: a poly_filter or a cascade. Or a resampler, decimator, bandpass, tunable filter or tuner
        bank, block or kernel: then it is the whole chain as it is set now, and a bank's worst
        channel. Its `multipliers` are 0, since `describe()` lists them by stage
    spec: a filter_spec or a list of bands, over which to measure. By default it is a block's own
        mask, or else `filter_spec()`
    mu_bits: for hardware that keeps only so many bits of mu, from 0 to 24. The attenuation then
        counts the spurs that this gives a passband tone
    """
    if mu_bits is not None and mu_bits not in range(25):
        raise ValueError(f"mu_bits is {mu_bits!r}, but must be a whole number from 0 to 24")
    if is_block(filter):
        if mu_bits is not None:
            raise ValueError("mu_bits is for a poly_filter or a cascade, and not a block")
        chains = [chain.held_to(spec) for chain in chains_of(filter)]
        deviation, ripple, attenuation = np.transpose([errors_of(chain) for chain in chains])
        return measurement(float(deviation.max()), float(ripple.max()), float(attenuation.min()),
                           0, chains[0].multiplication_rate)
    return measurement(*native.measure(as_cascade(filter),
                                       as_bands(filter_spec() if spec is None else spec), ratio,
                                       mu_bits))
