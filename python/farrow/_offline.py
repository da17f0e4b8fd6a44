# SPDX-License-Identifier: GPL-3.0-or-later
"""Functions of whole signals."""
from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native


def _rows(x: ArrayLike, axis: int) -> tuple[NDArray[Any], tuple[int, ...]]:
    """The signals along an axis as rows, and the shape of the other axes."""
    signal = np.asarray(x)
    if signal.ndim == 0:
        raise ValueError(f"x is {x!r}, but must be an array of numbers")
    if not -signal.ndim <= axis < signal.ndim:
        raise ValueError(f"axis is {axis}, but must be from {-signal.ndim} to {signal.ndim - 1}")
    signal = np.moveaxis(signal, axis, -1)
    others = signal.shape[:-1]
    return signal.reshape(math.prod(others), signal.shape[-1]), others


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
    rows, others = _rows(x, axis)
    is_complex = rows.dtype.kind == "c"
    convert = _native._resample_complex_rows if is_complex else _native._resample_real_rows
    y = convert(rows, input_rate, output_rate, filter, rate_range, keep_ringing)
    return np.moveaxis(y.reshape(*others, y.shape[-1]), -1, axis)


def interpolate(
    x: ArrayLike,
    times: ArrayLike,
    filter: _native.filter_spec | _native.poly_filter | _native.cascade | None = None,
    axis: int = -1,
    *,
    derivative: bool = False,
) -> NDArray[Any]:
    """A signal's value, or its slope per sample, at any instants.

    Sample n is at time n, and the signal is zero outside the array. The times may have any
    shape and order, and their axes take the place of `axis`, as in numpy.take.
    """
    if derivative not in (False, True):
        raise ValueError(f"derivative is {derivative!r}, but must be False or True")
    rows, others = _rows(x, axis)
    instants = np.asarray(times)
    is_complex = rows.dtype.kind == "c"
    evaluate = _native._interpolate_complex_rows if is_complex else _native._interpolate_real_rows
    y = evaluate(rows, instants.ravel(), filter, bool(derivative)).reshape(others + instants.shape)
    new = np.arange(instants.ndim)
    return np.moveaxis(y, list(new + len(others)), list(new + axis % (len(others) + 1)))
