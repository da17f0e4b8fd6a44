# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the frames of a recording through kernels, for one output or many."""
from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from .. import kernel
from .._native import cascade, channel, filter_spec, poly_filter
from .recording import Frames, Layout

if TYPE_CHECKING:  # it is slow to load
    from numpy.typing import NDArray

SPEC = (0.45, 0.5, 100, 0.01)  # the library has its filters for common rates ready
MOST_STREAMS = 256


class Converter(Protocol):
    block: int  # the frames to give it at a time
    exact: bool  # whether it only copies, and so needs every bit
    overlap: int  # the frames that a chunk needs from each of its neighbours

    def process(self, frames: Frames) -> list[Frames]: ...
    def flush(self) -> list[Frames]: ...

    def seek(self, frame: int) -> list[int]:
        """Starts afresh from that frame, and returns the number of each output's next."""


class Resampler:
    def __init__(self, source: Layout, target: Layout, center: float | None,
                 filter: filter_spec | poly_filter | cascade) -> None:
        if not 1e-6 <= target.rate / source.rate <= 1e6:
            raise ValueError(f"{source.rate:.10g} Hz to {target.rate:.10g} Hz is a ratio outside "
                             "1e-6 to 1e6")
        # Few enough floats on the faster side to stay in the cache.
        self.block = max(1, int(2**16 / target.columns / max(1, target.rate / source.rate)))
        # With no rate to change, only edges of the user's own ask for a filter.
        self.exact = (center is None and source.rate == target.rate
                      and isinstance(filter, filter_spec)
                      and (filter.passband, filter.stopband) == SPEC[:2])
        # Between two kinds of integer of one size, each code goes to its like.
        alike = source.bits == target.bits and "f" not in source.encoding + target.encoding
        self._shift = (source.zero - target.zero) / 2**(source.bits - 1) if alike else 0
        # The filter is real, so two real channels can go through as one complex one, uncopied.
        paired = source.is_complex or (center is None and source.channels % 2 == 0)
        self._dtype = np.complex64 if paired else np.float32
        self._columns = target.columns
        self._kernels: list[Any] = []
        streams = 0 if self.exact else source.columns // (2 if paired else 1)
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
        self.overlap = max((each.overlap() for each in self._kernels), default=0)

    def process(self, frames: Frames) -> list[Frames]:
        if self.exact:
            return self._widened(frames + self._shift if self._shift else frames)
        rows = frames.view(self._dtype).T
        return self._as_frames([each.process(rows[i * MOST_STREAMS:(i + 1) * MOST_STREAMS])
                                for i, each in enumerate(self._kernels)])

    def flush(self) -> list[Frames]:
        if self.exact:
            return [np.zeros((0, self._columns))]
        return self._as_frames([np.atleast_2d(each.flush()) for each in self._kernels])

    def seek(self, frame: int) -> list[int]:
        return [max((each.seek(frame) for each in self._kernels), default=frame)]

    def _as_frames(self, groups: Sequence[NDArray[Any]]) -> list[Frames]:
        rows = groups[0] if len(groups) == 1 else np.concatenate(groups)
        return self._widened(np.ascontiguousarray(rows.T).view(np.float32))

    def _widened(self, frames: Frames) -> list[Frames]:
        """For a real signal in a complex format."""
        return [np.hstack([frames, np.zeros_like(frames)]) if frames.shape[1] < self._columns
                else frames]


class Splitter:
    """A channel is its center, rate, bandwidth and transition."""

    def __init__(self, source: Layout, channels: Sequence[tuple[float, float, float, float]],
                 attenuation_db: float) -> None:
        make = kernel.tuner_bank_cc if source.is_complex else kernel.tuner_bank_fc
        self._bank = make(source.rate, [channel(*one) for one in channels], attenuation_db, 0.01)
        self._dtype = np.complex64 if source.is_complex else np.float32
        # Each block costs some Python for each channel, so many channels need long blocks.
        self.block = min(max(1 << 16, 4096 * len(channels)), 1 << 22,
                         int(2**22 * source.rate / sum(one[1] for one in channels)) + 1)
        self.exact, self.overlap = False, self._bank.overlap()

    def process(self, frames: Frames) -> list[Frames]:
        return self._as_frames(self._bank.process(frames.view(self._dtype).ravel()))

    def flush(self) -> list[Frames]:
        return self._as_frames(self._bank.flush())

    def seek(self, frame: int) -> list[int]:
        return self._bank.seek(frame)

    def _as_frames(self, results: Sequence[NDArray[Any]]) -> list[Frames]:
        return [y.view(np.float32).reshape(-1, 2) for y in results]
