# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the frames of a recording through kernels."""
from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import kernel
from .._native import cascade, filter_spec, poly_filter
from .recording import Frames, Layout

MOST_STREAMS = 256


class Converter:
    def __init__(self, source: Layout, target: Layout, center: float | None,
                 filter: filter_spec | poly_filter | cascade) -> None:
        if not 1e-6 <= target.rate / source.rate <= 1e6:
            raise ValueError(f"{source.rate:.10g} Hz to {target.rate:.10g} Hz is a ratio outside "
                             "1e-6 to 1e6")
        # The filter is real, so two real channels can go through as one complex one, uncopied.
        paired = source.is_complex or (center is None and source.channels % 2 == 0)
        self._dtype = np.complex64 if paired else np.float32
        self._columns = target.columns
        self._kernels: list[Any] = []
        if center is None and source.rate == target.rate and isinstance(filter, filter_spec):
            return
        streams = source.columns // (2 if paired else 1)
        for first in range(0, streams, MOST_STREAMS):
            keywords: dict[str, Any] = {"streams": min(MOST_STREAMS, streams - first),
                                        "rate_range": 0}
            if center is None:
                make: Any = kernel.resampler_cc if paired else kernel.resampler_ff
                # Only the decimator scales a given filter to the output rate, as aliases need.
                if target.rate < source.rate and not isinstance(filter, filter_spec):
                    make = kernel.decimator_cc if paired else kernel.decimator_ff
                self._kernels.append(make(source.rate, target.rate, filter, **keywords))
            else:
                tune = kernel.bandpass_cc if paired else kernel.bandpass_fc
                self._kernels.append(
                    tune(source.rate, target.rate, center, filter, True, **keywords))

    def process(self, frames: Frames) -> Frames:
        rows = frames.view(self._dtype).T
        return self._as_frames([each.process(rows[i * MOST_STREAMS:(i + 1) * MOST_STREAMS])
                                for i, each in enumerate(self._kernels)] or [rows])

    def flush(self) -> Frames:
        if not self._kernels:
            return np.zeros((0, self._columns), np.float32)
        return self._as_frames([np.atleast_2d(each.flush()) for each in self._kernels])

    def _as_frames(self, groups: Sequence[NDArray[Any]]) -> Frames:
        rows = groups[0] if len(groups) == 1 else np.concatenate(groups)
        frames = np.ascontiguousarray(rows.T).view(np.float32)
        if frames.shape[1] < self._columns:  # a real signal in a complex format
            frames = frames.astype(np.complex64).view(np.float32)
        return frames
