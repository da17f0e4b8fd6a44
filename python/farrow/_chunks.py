# SPDX-License-Identifier: GPL-3.0-or-later
"""Converts a signal in parts that overlap, with no seam: a Dask array's chunks, or its edges."""
from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

if TYPE_CHECKING:  # it is slow to load
    from numpy.typing import NDArray

# What lies beyond a signal's ends, by our name and by NumPy's.
EDGES: dict[str, Literal["constant", "edge", "reflect"]] = {
    "zeros": "constant", "hold": "edge", "reflect": "reflect"}


def margin_for(latency: float) -> int:
    """The inputs by which parts must overlap."""
    return math.ceil(latency) + 2


def is_dask(x: Any) -> bool:
    return type(x).__module__.startswith("dask.array")


def convert(make_kernel: Callable[[], Any], x: NDArray[Any], first_input: int = 0,
            outputs: tuple[int, int] | None = None) -> NDArray[Any]:
    """Those outputs, along the last axis, of a signal of which x is the part from that input on."""
    kernel, rows = make_kernel(), []
    for row in x.reshape(math.prod(x.shape[:-1]), x.shape[-1]):
        first = kernel.seek(first_input)
        y = np.concatenate([kernel.process(row), kernel.flush()])
        rows.append(y[outputs[0] - first:outputs[1] - first] if outputs else y)
    if not rows:
        one = convert(make_kernel, np.zeros(x.shape[-1], x.dtype), first_input, outputs)
        return np.zeros((*x.shape[:-1], len(one)), one.dtype)
    return np.reshape(rows, (*x.shape[:-1], len(rows[0])))


def convert_whole(make_kernel: Callable[[], Any], x: NDArray[Any], edges: str) -> NDArray[Any]:
    if edges == "zeros" or x.size == 0:
        return convert(make_kernel, x)
    kernel = make_kernel()
    return _convert_block(x, lambda: kernel, [0], [0, kernel.seek(x.shape[-1])], edges,
                          margin_for(kernel.latency()), (0,))


def _convert_block(x: NDArray[Any], make_kernel: Callable[[], Any], starts: list[int],
                   cuts: list[int], edges: str, margin: int,
                   block_id: tuple[int, ...] = ()) -> NDArray[Any]:
    """Chunk k starts at input starts[k], and gives the outputs from cuts[k] to cuts[k + 1]."""
    number = block_id[-1]
    before = 0
    if edges != "zeros" and x.size:
        before, after = margin * (number == 0), margin * (number == len(cuts) - 2)
        x = np.pad(x, [(0, 0)] * (x.ndim - 1) + [(before, after)], EDGES[edges])
    return convert(make_kernel, x, starts[number] - before, (cuts[number], cuts[number + 1]))


def convert_lazily(make_kernel: Callable[[], Any], x: Any, axis: int, dtype: type,
                   edges: str) -> Any:
    import dask.array
    from dask.array.overlap import ensure_minimum_chunksize, overlap

    if any(math.isnan(size) for size in x.shape):
        raise ValueError("x has chunks of unknown size: call its compute_chunk_sizes() first")
    x, kernel = dask.array.moveaxis(x, axis, -1), make_kernel()
    last, length = x.ndim - 1, x.shape[-1]
    reach = margin_for(kernel.latency())
    margin = min(reach, length)
    sizes = ensure_minimum_chunksize(margin, [size for size in x.chunks[-1] if size] or [0])
    inputs = [0, *itertools.accumulate(sizes)]
    # With keep_ringing the first output comes before time zero, and as many more come at the end.
    ringing = -kernel.seek(0) if length else 0
    cuts = [-ringing, *(kernel.seek(place) + ringing if length else 0 for place in inputs[1:])]
    cuts[-1] += ringing
    x = x.rechunk({last: tuple(sizes)})
    padded = overlap(x, {last: margin}, "none") if len(sizes) > 1 else x
    y = padded.map_blocks(
        _convert_block, make_kernel, [max(place - margin, 0) for place in inputs], cuts, edges,
        reach, chunks=(*x.chunks[:-1], tuple(np.diff(cuts).tolist())),
        meta=np.empty((0,) * x.ndim, dtype),
        name=f"resample-{dask.base.tokenize(x, make_kernel, edges)}")
    return dask.array.moveaxis(y, -1, axis)
