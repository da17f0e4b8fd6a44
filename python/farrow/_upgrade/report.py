# SPDX-License-Identifier: GPL-3.0-or-later
"""The lines that tell what an upgrade did."""
from __future__ import annotations

import statistics
from collections.abc import Iterator

from .driver import Outcome


def _gain(before: float, after: float) -> str:
    return (f"{before / after:.1f} times as fast" if before >= after else
            f"{after / before:.1f} times as slow")


def _line(outcome: Outcome) -> str:
    start = f"{outcome.name}: {outcome.was}"
    if outcome.merged_into:
        return f"{start} is now part of {outcome.merged_into}"
    if not outcome.became:
        return f"{start} stays, since {outcome.notes[0]}"
    speed = f", {_gain(*outcome.costs)}" if outcome.costs else ""
    return f"{start} -> {' + '.join(outcome.became)}{speed}"


def shares_of_a_core(outcomes: list[Outcome]) -> tuple[float, float] | None:
    """Before and after, if every new block was timed and its rate is known."""
    loads = [(one.costs[0] * one.rate, one.costs[1] * one.rate) for one in outcomes
             if one.costs and one.rate]
    if not loads or len(loads) < sum(bool(one.became) for one in outcomes):
        return None
    return sum(before for before, _ in loads), sum(after for _, after in loads)


def lines(outcomes: list[Outcome]) -> Iterator[str]:
    for outcome in outcomes:
        yield _line(outcome)
        if outcome.became and not outcome.merged_into:
            yield from ("    " + note for note in outcome.notes)
    candidates = [one for one in outcomes if one.is_candidate]
    done = sum(bool(one.became or one.merged_into) for one in candidates)
    yield (f"Replaced {done} of {len(candidates)} block{'s' * (len(candidates) > 1)}." if candidates
           else "It has no block that ours replace.")
    timed = [one.costs for one in outcomes if one.costs]
    if shares := shares_of_a_core(outcomes):
        before, after = shares
        yield (f"At the flowgraph's rates they took {100 * before:.3g}% of a core, and now take "
               f"{100 * after:.3g}%: {_gain(before, after)}.")
    elif len(timed) > 1:
        middle = statistics.median(before / after for before, after in timed)
        yield f"The flowgraph does not tell all their rates. The median is {_gain(middle, 1)}."
