# SPDX-License-Identifier: GPL-3.0-or-later
"""Times calls from Python."""
from __future__ import annotations

import time
from collections.abc import Callable, Sequence

import numpy as np

from .quality import Signal


def noise(count: int, real: bool = False) -> Signal:
    floats = np.random.default_rng(0).standard_normal(count * (1 if real else 2), np.float32)
    return floats if real else floats.view(np.complex64)


def best_seconds(calls: Sequence[Callable[[], object]], rounds: int) -> list[float]:
    """In interleaved rounds. Whatever else shares the processor can only slow one down."""
    def seconds(call: Callable[[], object]) -> float:
        start = time.perf_counter()
        call()
        return time.perf_counter() - start

    return list(np.min([[seconds(call) for call in calls] for _ in range(rounds)], axis=0))
