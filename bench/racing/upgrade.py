# SPDX-License-Identifier: GPL-3.0-or-later
"""`gr_farrow upgrade` on the examples that GNU Radio installs.

The CPU time is that of the replaced blocks alone, as `--measure` gives it. Where a flowgraph does
not tell all their rates, its figure is the least of its blocks'. A FIR or FFT filter counts as a
candidate if its taps are a `firdes` call or a filter-taps variable.
"""
from __future__ import annotations

import re
import statistics
from pathlib import Path

from gnuradio import gr
from gnuradio.farrow._upgrade import driver, grc_file, report, rules

from .tables import print_table


def run() -> None:
    rows, gains, counts = [], [], [0, 0]
    for path in sorted(Path(gr.prefix(), "share/gnuradio/examples").rglob("*.grc")):
        graph = grc_file.read(path)
        if not any(map(rules.rule_for, graph.enabled())):
            continue
        outcomes = driver.upgrade(graph, measure=True)
        candidates = [one for one in outcomes if one.is_candidate and not (
            "Filter" in one.was and re.search("firdes call|any taps", "".join(one.notes)))]
        stayed = [one.notes[0] for one in candidates if not (one.became or one.merged_into)]
        shares = report.shares_of_a_core(outcomes)
        timed = [shares] if shares else [one.costs for one in outcomes if one.costs]
        gain = [min(before / after for before, after in timed)] if timed else []
        gains += gain
        counts = [counts[0] + len(candidates) - len(stayed), counts[1] + len(candidates)]
        if candidates:
            rows.append([path.stem, f"{len(candidates) - len(stayed)} of {len(candidates)}",
                         "".join(f"{one:.1f}" for one in gain), "; ".join(stayed)])
    print_table("All of them", ["Replaced", "Least gain", "Median gain"],
                [["{} of {}".format(*counts), f"{min(gains):.1f}",
                  f"{statistics.median(gains):.1f}"]])
    print_table("Each flowgraph", ["Flowgraph", "Replaced", "Times as fast", "Why a block stays"],
                rows)
