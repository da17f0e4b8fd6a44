# SPDX-License-Identifier: GPL-3.0-or-later
"""Conversion of whole signals."""
from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native


def resample(
    x: ArrayLike,
    input_rate: float,
    output_rate: float,
    filter: _native.filter_spec | _native.poly_filter | _native.cascade | None = None,
    axis: int = -1,
    *,
    rate_range: float = 1e-3,
    keep_ringing: bool = False,
) -> NDArray[Any]:
    """Converts a whole signal along an axis, exactly as the resampler block would.

    n samples give ceil(n * output_rate / input_rate), with no delay. The result is float32
    for real input and complex64 for complex. Integers are not scaled.
    """
    signal = np.asarray(x)
    if signal.ndim == 0:
        raise ValueError(f"x is {x!r}, but must be an array of numbers")
    if not -signal.ndim <= axis < signal.ndim:
        raise ValueError(f"axis is {axis}, but must be from {-signal.ndim} to {signal.ndim - 1}")
    signal = np.moveaxis(signal, axis, -1)
    others = signal.shape[:-1]
    rows = signal.reshape(math.prod(others), signal.shape[-1])
    is_complex = signal.dtype.kind == "c"
    convert = _native.resample_complex_rows if is_complex else _native.resample_real_rows
    y = convert(rows, input_rate, output_rate, filter, rate_range, keep_ringing)
    return np.moveaxis(y.reshape(*others, y.shape[-1]), -1, axis)
