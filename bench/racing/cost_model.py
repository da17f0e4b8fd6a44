# SPDX-License-Identifier: GPL-3.0-or-later
"""Fits the planner's cost model, lib/kernel/planning/cost_model.h, to timings of single stages."""
import os
import subprocess

import numpy as np

from .entries import forced, vector_sets
from .tables import print_table


def run() -> None:
    program = os.path.join(os.environ["FARROW_BUILD"], "bench", "stage_costs")
    with forced(vector_sets()[-1]):  # AVX2 stands for most processors
        texts = [subprocess.check_output([program], text=True) for _ in range(60)]
    passes = [[line.split(",") for line in text.splitlines()[1:]] for text in texts]
    table = [min(same, key=lambda row: float(row[-1])) for same in zip(*passes)]
    small, = [float(row[-1]) for row in table if row[0] == "small"]
    rows = []
    for stage in ["down_by_2", "up_by_2", "branches", "lanes", "transposed", "repeating"]:
        size, degree, ratio, ns = np.array([row[1:] for row in table if row[0] == stage], float).T
        ns -= {"down_by_2": small, "up_by_2": 2 * small}.get(stage, 0)
        branches, one = degree + 1, np.ones(len(ns))
        vectors = np.maximum(ratio, 1)
        band = size / np.minimum(ratio, 1) + 3 / ratio + 1  # there `degree` holds the period
        terms = {
            "repeating": [one, ratio, ratio * band, ratio * band * degree / 4096],
            "branches": [one, size / 2 * branches, size, vectors, vectors * branches],
            "lanes": [one, vectors, vectors * size, vectors * size / 2 * branches],
            "transposed": [one, branches, ratio, ratio * branches, ratio * size / 2 * branches],
        }.get(stage, [one, size])
        relative = np.transpose(terms) / ns[:, None]
        weights = np.linalg.lstsq(relative, one, rcond=None)[0]
        rows.append([stage, ", ".join(f"{weight:.3g}" for weight in weights),
                     f"{np.std(relative @ weights):.0%}"])
    print_table("Cost model", ["Stage", "Weights, ns", "RMS error"], rows)
