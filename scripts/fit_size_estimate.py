# SPDX-License-Identifier: GPL-3.0-or-later
"""Refits design.estimate_size to a sweep of our own designs, and scores it.

Prints the weights for lib/design/estimate_size.cc. Every fourth specification is kept out of
the fit, and the scores are on those alone. The sweep takes minutes, so it is kept in a file.
"""
from __future__ import annotations

import argparse
import json
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import farrow
from gnuradio.farrow import design
from numpy.typing import NDArray

Case = dict[str, Any]


def draw(seed: int) -> Case:
    """A specification of Case A, B or C, or between A and C; one in six is prolonged."""
    rng = np.random.default_rng(seed)
    while True:
        case = str(rng.choice(["A", "B", "B", "C", ""]))
        passband = rng.uniform(0.02, 0.45)
        between = rng.uniform(passband + 0.04, 1 - passband)
        stopband = {"A": 0.5, "": between}.get(case, 1 - passband)
        spec = [passband, stopband, rng.uniform(30, 125), 10 ** rng.uniform(-2.7, 0.3)]
        if spec[2] / 15 / (stopband - passband) < 40:  # about its segments
            return {"spec": spec, "case": case,
                    "stretch": int(rng.choice([2, 3])) if rng.random() < 1 / 6 else 1}


def least_squares_size(given: Case) -> list[int]:
    """The one with the fewest multipliers that meets the specification, or none."""
    def meets(segments: int, degree: int) -> bool:
        got = design.measure(design.least_squares(segments, degree, bands,
                                                  stretch=given["stretch"]), bands)
        return got.ripple_db <= spec.ripple_db and got.attenuation_db >= spec.attenuation_db

    spec = farrow.filter_spec(*given["spec"])
    bands = design.bands(spec, given["case"])
    segments, degree = design.estimate_size(spec, given["case"], given["stretch"])
    degree += 2
    while not meets(segments, degree):
        segments += 2
        if segments * (degree + 1) > 800 or segments > 80:
            return []
    while segments > 2 and meets(segments - 2, degree):
        segments -= 2
    for lower in range(degree - 1, 0, -1):
        cheaper = range(segments, (segments * (degree + 1) - 1) // (lower + 1) + 1, 2)
        if not (found := next((count for count in cheaper if meets(count, lower)), 0)):
            break
        segments, degree = found, lower
    return [segments, degree]


def designed(method: str, seed: int) -> Case:
    given = draw(seed)
    if method == "least_squares":
        return {**given, "size": least_squares_size(given)}
    found = design.lowpass(farrow.filter_spec(*given["spec"]), given["case"], given["stretch"],
                           progress=False)
    return {**given, "size": [found.segments, found.degree]}


def terms(given: Case) -> tuple[list[float], list[float]]:
    """As `as_fitted` has them."""
    passband, stopband, attenuation, ripple = given["spec"]
    p, s = -np.log10(1 - 10 ** (-ripple / 40)), attenuation / 20
    width, top = (stopband - passband) * given["stretch"], passband * given["stretch"]
    edge = np.sqrt(top)
    return ([1 / width, p / width, s / width, p * s / width, 1, p, s, width],
            [1, s, p, edge, s * edge, top, width, s * width])


def fit(cases: list[Case], which: int) -> NDArray[Any]:
    rows = np.array([terms(given)[which] for given in cases])
    sizes = [given["size"][which] for given in cases]
    return np.asarray(np.linalg.lstsq(rows, sizes, rcond=None)[0])


def score(cases: list[Case], **keywords: Any) -> str:
    estimates = [design.estimate_size(farrow.filter_spec(*given["spec"]), given["case"],
                                      given["stretch"], **keywords) for given in cases]
    misses = np.abs(np.array(estimates) - [given["size"] for given in cases])
    return f"{np.mean(np.all(misses <= [2, 1], axis=1)):.0%}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sweep", type=Path, help="a JSON file, made if it is not there")
    parser.add_argument("--count", type=int, default=2400)
    parser.add_argument("--method", choices=["minimax", "least_squares"], default="minimax")
    given = parser.parse_args()
    if not given.sweep.exists():
        with ProcessPoolExecutor() as pool:
            given.sweep.write_text(json.dumps(list(pool.map(partial(designed, given.method),
                                                            range(given.count)))))
    sweep = [case for case in json.loads(given.sweep.read_text()) if case["size"]]
    kept_out = sweep[::4]
    fitted = [case for i, case in enumerate(sweep) if i % 4]
    for which, name in enumerate(["segment_weights", "degree_weights"]):
        print(name)
        for gaps in (False, True):
            weights = fit([case for case in fitted if (case["case"] == "B") == gaps], which)
            print("    {", ", ".join(f"{weight:.4g}" for weight in weights), "},")

    print("Within 2 segments and 1 degree, with the weights as built:")
    groups = {"all": kept_out, "prolonged": [case for case in kept_out if case["stretch"] > 1],
              **{f"Case {name}": [case for case in kept_out if case["case"] == name]
                 for name in "ABC"}}
    for name, cases in groups.items():
        print(f"    {name} ({len(cases)}): ours {score(cases, method=given.method)}, "
              f"published {score(cases, published=True)}")


if __name__ == "__main__":
    main()
