# SPDX-License-Identifier: GPL-3.0-or-later
"""What it costs to steer on every sample: the ratio port, a swept delay, and any instants.

Kernels are called from Python on 16,384 samples of noise, and the best of 200 rounds counts. The
port swings by ±0.05%, and the delay by ±20 samples, each over some thousands of samples.
"""
from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np
from gnuradio import farrow

from .tables import print_table
from .timed import best_seconds, noise

COUNT = 16384
SWING = np.sin(np.arange(COUNT) / 700)


def jobs(real: bool) -> dict[str, list[Callable[[], object]]]:
    """Each steady, and then steered."""
    x = noise(COUNT, real)
    resampler = farrow.kernel.resampler_ff if real else farrow.kernel.resampler_cc
    delay = farrow.kernel.delay_ff if real else farrow.kernel.delay_cc
    all_jobs: dict[str, list[Callable[[], object]]] = {
        f"Ratio port at {ratio}": [
            partial(resampler(1, ratio).process, x),
            partial(resampler(1, ratio, ratio_port=True).process, x,
                    (ratio * (1 + 5e-4 * SWING)).astype(np.float32))]
        for ratio in (0.0213, 0.77003, 1.00011, 1.13171)}
    steady = partial(delay(3.3, 20).process, x)
    all_jobs["Swept delay"] = [
        steady, partial(delay(0, 20).process, x, (20 * SWING).astype(np.float32))]
    all_jobs["`interpolate` at random instants"] = [
        steady, partial(farrow.interpolate, x, np.random.default_rng(0).uniform(0, COUNT, COUNT))]
    return all_jobs


def run() -> None:
    rows: dict[str, list[str]] = {}
    for real in (False, True):
        for name, calls in jobs(real).items():
            rows.setdefault(name, [name]).extend(
                f"{1e9 * seconds / COUNT:.1f}" for seconds in best_seconds(calls, 200))
    print_table("Steering: ns an input",
                ["Job", "Complex, steady", "Steered", "Real, steady", "Steered"], [*rows.values()])
