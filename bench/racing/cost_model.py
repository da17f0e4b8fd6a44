# SPDX-License-Identifier: GPL-3.0-or-later
"""Fits the planner's cost model, lib/kernel/cost_model.h, to timings of single stages."""
import os
import subprocess

import numpy as np

from .tables import print_table


def run() -> None:
    program = os.path.join(os.environ["FARROW_BUILD"], "bench", "stage_costs")
    text = subprocess.run([program], check=True, capture_output=True, text=True).stdout
    table = [line.split(",") for line in text.splitlines()[1:]]
    rows = []
    for stage in ["halver", "doubler", "direct", "transposed"]:
        size, degree, ratio, ns = np.array([row[1:] for row in table if row[0] == stage], float).T
        branches, one = degree + 1, np.ones(len(ns))
        vectors = np.where(ratio > 1, ratio, ratio + (1 - ratio) * 7 / 8)
        terms = {
            "direct": [one, size / 2 * branches, size, vectors, vectors * branches],
            "transposed": [one, branches, ratio, ratio * branches, ratio * size / 2 * branches],
        }.get(stage, [one, size])
        relative = np.transpose(terms) / ns[:, None]
        weights = np.linalg.lstsq(relative, one, rcond=None)[0]
        rows.append([stage, ", ".join(f"{weight:.3g}" for weight in weights),
                     f"{np.std(relative @ weights):.0%}"])
    print_table("Cost model", ["Stage", "Weights, ns", "RMS error"], rows)
