# SPDX-License-Identifier: GPL-3.0-or-later
"""Functions of whole signals."""
from __future__ import annotations

import math
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _chunks, _native, kernel

if TYPE_CHECKING:  # it is slow to load
    from numpy.typing import ArrayLike, NDArray


def _check_axis(signal: Any, axis: int) -> None:
    if signal.ndim == 0:
        raise ValueError(f"x is {signal.tolist() if isinstance(signal, np.ndarray) else signal!r}, "
                         "but must be an array of numbers")
    if not -signal.ndim <= axis < signal.ndim:
        raise ValueError(f"axis is {axis}, but must be from {-signal.ndim} to {signal.ndim - 1}")


def _kernel(is_complex: bool, center_freq: float | None, input_rate: float, output_rate: float,
            filter: Any, **keywords: Any) -> Any:
    if center_freq is None:
        make = kernel.resampler_cc if is_complex else kernel.resampler_ff
        return make(input_rate, output_rate, filter, **keywords)
    tune = kernel.bandpass_cc if is_complex else kernel.bandpass_fc
    return tune(input_rate, output_rate, center_freq, filter, True, **keywords)


def _rows(x: ArrayLike, axis: int) -> tuple[NDArray[Any], tuple[int, ...]]:
    """The signals along an axis as rows, and the shape of the other axes."""
    signal = np.asarray(x)
    _check_axis(signal, axis)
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
    center_freq: float | None = None,
) -> Any:
    """Converts a whole signal along an axis, exactly as the resampler block would.

    n samples give ceil(n * output_rate / input_rate), with no delay. The result is float32
    for real input and complex64 for complex. Integers are not scaled.

    With center_freq, the band there moves to 0 Hz, as in the bandpass block, and the result is
    complex. A Dask array gives a lazy Dask array, with the same values.
    """
    if _chunks.is_dask(x) or center_freq is not None:
        signal: Any = x if _chunks.is_dask(x) else np.asarray(x)
        _check_axis(signal, axis)
        make = partial(_kernel, signal.dtype.kind == "c", center_freq, input_rate, output_rate,
                       filter, rate_range=rate_range, keep_ringing=keep_ringing)
        if _chunks.is_dask(x):
            is_real = signal.dtype.kind != "c" and center_freq is None
            return _chunks.convert_lazily(make, x, axis, np.float32 if is_real else np.complex64)
        return np.moveaxis(_chunks.convert(make, np.moveaxis(signal, axis, -1)), -1, axis)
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
