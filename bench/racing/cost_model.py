# SPDX-License-Identifier: GPL-3.0-or-later
"""Fits the planner's cost model, lib/kernel/cost_model.h, to timings of single stages."""
import io
import os
import subprocess

import numpy as np

from .tables import print_table


def run() -> None:
    program = os.path.join(os.environ["FARROW_BUILD"], "bench", "stage_costs")
    text = subprocess.run([program], check=True, capture_output=True, text=True).stdout
    table = np.genfromtxt(io.StringIO(text), delimiter=",", names=True, dtype=None, encoding=None)
    rows = []
    for stage in ["halver", "doubler", "direct", "transposed"]:
        part = table[table["stage"] == stage]
        size, branches, ratio = part["size"], part["degree"] + 1, part["ratio"]
        one = np.ones(len(part))
        vectors = np.where(ratio > 1, ratio, ratio + (1 - ratio) * 7 / 8)
        terms = {
            "direct": [one, size / 2 * branches, size, vectors, vectors * branches],
            "transposed": [one, branches, ratio, ratio * branches, ratio * size / 2 * branches],
        }.get(stage, [one, size])
        relative = np.transpose(terms) / part["ns"][:, None]
        weights = np.linalg.lstsq(relative, one, rcond=None)[0]
        rows.append([stage, ", ".join(f"{weight:.3g}" for weight in weights),
                     f"{np.std(relative @ weights):.0%}"])
    print_table("Cost model", ["Stage", "Weights, ns", "RMS error"], rows)
