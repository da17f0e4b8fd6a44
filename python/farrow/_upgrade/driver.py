# SPDX-License-Identifier: GPL-3.0-or-later
"""Upgrades a flowgraph, and tells what became of each block."""
from __future__ import annotations

import contextlib
import ctypes
import logging
import os
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field

from . import delays, editing, merges, neighbours, speed
from .flowgraph import Block, Flowgraph, Wire
from .rates import input_rate
from .rules import rule_for
from .scope import Scope, Stays, label_of
from .setting import Setting
from .swap import Swap


@dataclass
class Outcome:
    name: str
    was: str
    became: list[str] = field(default_factory=list)  # nothing, if it stayed
    merged_into: str = ""
    notes: list[str] = field(default_factory=list)
    is_candidate: bool = True
    costs: tuple[float, float] | None = None  # CPU seconds for each input, before and after
    rate: float | None = None  # of those inputs, in Hz


@contextlib.contextmanager
def _quiet() -> Iterator[None]:
    """GRC, drivers that it imports and blocks that are tried all talk, some of them from C++."""
    sys.stdout.flush()
    kept = {number: os.dup(number) for number in (1, 2)}
    logging.disable(logging.CRITICAL)
    with open(os.devnull, "w", encoding="utf-8") as nowhere:
        try:
            for number in kept:
                os.dup2(nowhere.fileno(), number)
            with contextlib.redirect_stdout(nowhere), contextlib.redirect_stderr(nowhere):
                yield
        finally:
            if os.name == "posix":
                ctypes.CDLL(None).fflush(None)
            for number, copy in kept.items():
                os.dup2(copy, number)
                os.close(copy)
            logging.disable(logging.NOTSET)


def _swap_for(scope: Scope, block: Block) -> Swap:
    rule = rule_for(block)
    assert rule
    try:
        swap = rule(scope, block)
        neighbours.fit_in(scope, swap, lambda one: rule_for(one) is not None
                          and not one.kind.startswith("digital_"))
        neighbours.finish(scope, swap)
    except (TypeError, ValueError, ArithmeticError) as error:  # a field holds the wrong thing
        raise Stays(f"its fields make no sense together: {error}") from None
    return swap


def _measure(scope: Scope, swap: Swap, new: list[Block], wires: list[Wire],
             outcome: Outcome) -> None:
    try:
        if not all(any(wire[end] == old.name for wire in wires for old in swap.old)
                   for end in (0, 2)):
            raise Stays("it is not connected")
        period = (scope.number(scope.field(new[0], "samples_per_symbol"))
                  if "samples_per_symbol" in new[0].fields else 4)
        outcome.costs = (speed.cost(scope, swap.old, wires, period),
                         speed.cost(scope, new, scope.graph.wires, period))
    except (Stays, RuntimeError, ValueError) as why:
        outcome.notes.append(f"not timed: {why}")


def _rate(scope: Scope, swap: Swap) -> float | None:
    """A filter's own rate is taken for Hz where it looks like that, as in docs/streams.md."""
    own = scope.number(swap.ours.input_rate) if isinstance(swap.ours, Setting) else 0
    first = min(swap.old, key=lambda block: len(scope.streams.upstream(block)) or len(
        scope.graph.blocks))
    return input_rate(scope, first) or (own if own >= 1000 else None)


def _round(graph: Flowgraph, outcomes: dict[str, Outcome], measure: bool) -> bool:
    scope, swaps = Scope(graph), []
    for key, block in graph.blocks.items():
        if rule_for(block):
            outcome = outcomes[key] = Outcome(block.name, label_of(block.kind))
            try:
                if block.state != "enabled":
                    outcome.is_candidate = False
                    raise Stays(f"it is {block.state}")
                swaps.append(_swap_for(scope, block))
            except Stays as why:
                outcome.notes = [str(why)]
    for swap, reason in delays.keep_in_step(scope, swaps).items():
        swaps.remove(swap)
        outcomes[swap.name].notes = [reason]
    swaps = merges.merged(scope, swaps)
    rates = [_rate(scope, swap) if measure else None for swap in swaps]
    for swap, rate in zip(swaps, rates):
        wires = list(graph.wires)
        new = editing.make(scope, swap)
        for old in swap.old[1:]:
            outcomes[old.name] = Outcome(old.name, label_of(old.kind), merged_into=swap.name,
                                         is_candidate=rule_for(old) is not None)
        outcome = outcomes[swap.name]
        outcome.became = [label_of(block.kind) for block in new]
        outcome.notes, outcome.rate = swap.notes, rate
        if measure:
            _measure(scope, swap, new, wires, outcome)
    editing.keep_imports(scope, [old for swap in swaps for old in swap.old])
    return bool(swaps)


def upgrade(graph: Flowgraph, measure: bool = False) -> list[Outcome]:
    """Changes the graph. A swap may clear the way for another, so it goes on while any is made."""
    outcomes: dict[str, Outcome] = {}
    with _quiet():
        while _round(graph, outcomes, measure) and any(map(rule_for, graph.enabled())):
            pass
    return list(outcomes.values())
