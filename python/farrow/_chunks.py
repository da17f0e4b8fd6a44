# SPDX-License-Identifier: GPL-3.0-or-later
"""Gives a signal's parts to a kernel: all of a NumPy array, or each chunk of a Dask array."""
from __future__ import annotations

import itertools
import math
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ._kernel_pool import borrowed

if TYPE_CHECKING:  # it is slow to load
    from numpy.typing import NDArray


def is_dask(x: Any) -> bool:
    return type(x).__module__.startswith("dask.array")


def is_masked(x: Any) -> bool:
    return isinstance(x, np.ndarray) and hasattr(x, "mask")  # numpy.ma is slow to load


def as_array(x: Any) -> Any:
    if isinstance(x, (list, tuple)) and any(map(is_masked, x)):
        masked_array: Any = np.ma.array
        return masked_array(x)
    return x if is_masked(x) else np.asarray(x)


def masked_like(x: Any, y: NDArray[Any]) -> Any:
    """The kernels take a gap for NaN, which reaches every output that the gap would."""
    masked_array: Any = np.ma.MaskedArray if is_masked(x) else None
    return masked_array(y, np.isnan(y)) if masked_array else y


def convert(x: NDArray[Any], make_kernel: partial[Any], cuts: list[int], edges: str,
            ends: NDArray[Any] | None = None, block_id: tuple[int, ...] = (0,)) -> Any:
    """Along the last axis. Chunk k runs from cuts[k] to cuts[k + 1], and x has its overlap too."""
    rows, k = x.reshape(math.prod(x.shape[:-1]), x.shape[-1]), block_id[-1]
    with borrowed(make_kernel) as kernel:
        y: NDArray[Any] = kernel._convert(rows, cuts[-1], cuts[k], cuts[k + 1], edges, ends)
    return masked_like(x, y.reshape(*x.shape[:-1], y.shape[-1]))


def convert_lazily(x: Any, make_kernel: partial[Any], axis: int, dtype: type,
                   edges: str) -> Any:
    import dask.array
    from dask.array.overlap import ensure_minimum_chunksize, overlap

    if any(math.isnan(size) for size in x.shape):
        raise ValueError("x has chunks of unknown size: call its compute_chunk_sizes() first")
    x, kernel = dask.array.moveaxis(x, axis, -1), make_kernel()
    last, length = x.ndim - 1, x.shape[-1]
    depth = min(kernel.overlap(), length)
    sizes = ensure_minimum_chunksize(depth, [size for size in x.chunks[-1] if size] or [0])
    cuts = [0, *map(int, itertools.accumulate(sizes))]
    counts = tuple(kernel._outputs_of(length, *part, edges) for part in zip(cuts, cuts[1:]))
    x = x.rechunk({last: tuple(sizes)})
    padded = overlap(x, {last: depth}, "none") if len(sizes) > 1 else x
    ends = None
    if edges in ("wrap", "line") and len(sizes) > 1:
        ends = dask.array.concatenate([x[..., :depth], x[..., length - depth:]], last).rechunk(
            {last: -1})
    y = padded.map_blocks(convert, make_kernel, cuts, edges, ends, chunks=(*x.chunks[:-1], counts),
                          meta=masked_like(x._meta, np.empty((0,) * x.ndim, dtype)),
                          name=f"resample-{dask.base.tokenize(x, make_kernel, edges)}")
    return dask.array.moveaxis(y, -1, axis)
