# SPDX-License-Identifier: GPL-3.0-or-later
"""The response of a block or a kernel, as it is set now."""
from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._native import filter_spec
from .._native.design import band

Span = tuple[float, float, float]  # from, to, and the gain wanted


@dataclass(frozen=True)
class Chain:
    """One signal path. Frequencies are in the unit of its rates."""

    label: str
    response: Callable[[ArrayLike], NDArray[Any]]
    mask: list[Span]
    lower_rate: float
    reach: float  # the highest frequency of interest
    lobe: float  # the width of the response's finest ripple
    multiplication_rate: float = math.nan

    def held_to(self, spec: filter_spec | Sequence[band] | None) -> Chain:
        """With another mask, in fractions of the lower rate about 0 Hz. None keeps its own."""
        if spec is None and self.mask:
            return self
        spec = spec or filter_spec()
        spans = ([(0, spec.passband, 1.0), (spec.stopband, math.inf, 0.0)]
                 if isinstance(spec, filter_spec)
                 else [(each.low, each.high, each.gain_at(each.low)) for each in spec])
        return replace(self, mask=[
            (low * self.lower_rate, min(high * self.lower_rate, self.reach), gain)
            for low, high, gain in spans if low * self.lower_rate <= self.reach])

    def grid(self, low: float, high: float) -> NDArray[Any]:
        """Finest beside the two edges, where a filter's errors are largest."""
        near = self.lobe * np.concatenate([np.linspace(0, 3, 40) ** 2, np.arange(9, 40, 1 / 6)])
        far = np.geomspace(self.lobe, max(high - low, self.lobe), 500)
        steps = np.concatenate([near, far])
        freq = np.concatenate([low + steps, high - steps, np.linspace(low, high, 1000)])
        return np.asarray(np.unique(freq[(freq >= low) & (freq <= high)]))


def is_block(given: object) -> bool:
    return hasattr(given, "frequency_response") and hasattr(given, "mask")


def chains_of(block: Any) -> list[Chain]:
    """One, or one for each channel of a tuner bank."""
    if hasattr(block, "set_bandwidth"):
        chains = []
        for index, one in enumerate(block.channels()):
            mask = block.mask(index)
            chains.append(Chain(f"channel {index}", partial(block.frequency_response, index=index),
                                mask, one.output_rate, max(abs(mask[0][0]), abs(mask[-1][1])),
                                one.transition / 8))
        return chains
    rate, lower = block.input_rate(), min(block.input_rate(), block.output_rate())
    mask = block.mask()
    reach = max(rate / 2, block.output_rate() / 2, *(high for _, high, _ in mask))
    return [Chain(type(block).__name__, block.frequency_response, mask, lower, reach,
                  rate / (2 * block.latency() + 1), block.multiplications() * rate / lower)]


def errors_of(chain: Chain) -> tuple[float, float, float]:
    """The deviation, the ripple and the attenuation, against the passband's gain."""
    scale = max((abs(gain) for _, _, gain in chain.mask), default=0) or 1
    levels = [(np.abs(chain.response(chain.grid(low, high))), abs(gain))
              for low, high, gain in chain.mask]
    passed = [level / gain for level, gain in levels if gain != 0]
    leaks = [level.max() / scale for level, gain in levels if gain == 0]
    flat = np.concatenate(passed) if passed else np.ones(1)
    with np.errstate(divide="ignore"):
        return (float(np.abs(flat - 1).max()), float(20 * np.log10(flat.max() / flat.min())),
                float(-20 * np.log10(max(leaks, default=0))))
