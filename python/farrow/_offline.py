# SPDX-License-Identifier: GPL-3.0-or-later
"""Functions of whole signals."""
from __future__ import annotations

import math
import warnings
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _chunks, _native, kernel
from ._help import with_arguments

if TYPE_CHECKING:  # it is slow to load
    from numpy.typing import ArrayLike, NDArray


def _checked_axis(signal: Any, axis: int | None) -> int:
    if signal.ndim == 0:
        raise ValueError(f"x is {signal.tolist() if isinstance(signal, np.ndarray) else signal!r}, "
                         "but must be an array of numbers")
    if axis is None:
        last, longest = signal.shape[-1], max(signal.shape)
        # Sound files are read as (samples, channels). No filter has room to work in so few.
        if 0 < last <= 16 and longest >= max(64, 16 * last):
            warnings.warn(f"x has shape {signal.shape}, and the last axis is taken for time, so "
                          f"each signal is {last} long. Give axis={signal.shape.index(longest)} if "
                          "time runs along that one, or axis=-1 if this is meant.", stacklevel=3)
        return -1
    if not -signal.ndim <= axis < signal.ndim:
        raise ValueError(f"axis is {axis}, but must be from {-signal.ndim} to {signal.ndim - 1}")
    return axis


def _kernel(is_complex: bool, center_freq: float | None, input_rate: float, output_rate: float,
            filter: Any, **keywords: Any) -> Any:
    if center_freq is None:
        make = kernel.resampler_cc if is_complex else kernel.resampler_ff
        return make(input_rate, output_rate, filter, **keywords)
    tune = kernel.bandpass_cc if is_complex else kernel.bandpass_fc
    return tune(input_rate, output_rate, center_freq, filter, True, **keywords)


@with_arguments("resample")
def resample(
    x: ArrayLike,
    input_rate: float,
    output_rate: float,
    filter: _native.filter_spec | _native.poly_filter | _native.cascade | None = None,
    axis: int | None = None,
    *,
    rate_range: float = 1e-3,
    keep_ringing: bool = False,
    center_freq: float | None = None,
    edges: str = "zeros",
    backend: str = "auto",
) -> Any:
    """Converts a whole signal along an axis, exactly as the resampler block would.

    n samples give ceil(n * output_rate / input_rate), with no delay. The result is float32
    for real input and complex64 for complex. Integers are not scaled. A Dask array gives a lazy
    Dask array, with the same values. A masked array gives one, masked wherever a gap reaches. A
    repeated call reuses the filters of the last.

    axis: the one along which time runs; by default the last
    center_freq: if given, the band there moves to 0 Hz, as in the bandpass block, and the result is
        complex
    backend: the inner loops: "auto", "volk" or "fused"
    """
    # So that the kernel names what is allowed, whatever the type.
    edges, backend = str(edges), str(backend)
    if center_freq is not None and np.ndim(center_freq) > 0:
        raise ValueError(f"center_freq is {center_freq!r}, but must be one number or None")
    signal: Any = x if _chunks.is_dask(x) else _chunks.as_array(x)
    axis = _checked_axis(signal, axis)
    is_complex = signal.dtype.kind == "c"
    if center_freq is not None and abs(center_freq) > input_rate:
        # This one checks the centre and warns of it, once. Its alias serves the rest.
        _kernel(is_complex, center_freq, input_rate, output_rate, filter, rate_range=rate_range)
        center_freq = math.remainder(center_freq, input_rate)
    make = partial(_kernel, is_complex, center_freq, input_rate, output_rate, filter,
                   rate_range=rate_range, keep_ringing=keep_ringing, backend=backend)
    if _chunks.is_dask(x):
        dtype = np.complex64 if is_complex or center_freq is not None else np.float32
        return _chunks.convert_lazily(signal, make, axis, dtype, edges)
    y = _chunks.convert(np.moveaxis(signal, axis, -1), make, [0, signal.shape[axis]], edges)
    return np.moveaxis(y, -1, axis)


def interpolate(
    x: ArrayLike,
    times: ArrayLike,
    filter: _native.filter_spec | _native.poly_filter | _native.cascade | None = None,
    axis: int | None = None,
    *,
    derivative: int = 0,
    backend: str = "auto",
) -> NDArray[Any]:
    """A signal's value, or its slope per sample, at any instants.

    Sample n is at time n, and the signal is zero outside the array. The times may have any
    shape and order, and their axes take the place of `axis`, as in numpy.take.

    x: the samples, real or complex
    times: the instants, in samples
    filter: a filter_spec to meet, with edges as fractions of the sample rate, or a poly_filter or
        cascade to run as given
    axis: the one along which time runs; by default the last
    derivative: 1 or True for the slope, and up to 4 for a higher derivative
    backend: the inner loops: "auto", "volk" or "fused"
    """
    if derivative not in range(5):
        raise ValueError(f"derivative is {derivative!r}, but must be a whole number from 0 to 4")
    signal = _chunks.as_array(x)
    axis = _checked_axis(signal, axis)
    signal = np.moveaxis(signal, axis, -1)
    others = signal.shape[:-1]
    rows = signal.reshape(math.prod(others), signal.shape[-1])
    instants = _chunks.as_array(times)
    is_complex = rows.dtype.kind == "c"
    evaluate = _native._interpolate_complex_rows if is_complex else _native._interpolate_real_rows
    y = evaluate(rows, instants.ravel(), filter, int(derivative), str(backend))
    y = _chunks.masked_like(signal, y.reshape(others + instants.shape))
    new = np.arange(instants.ndim)
    return np.moveaxis(y, list(new + len(others)), list(new + axis % (len(others) + 1)))
