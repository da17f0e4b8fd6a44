# SPDX-License-Identifier: GPL-3.0-or-later
"""Carries out swaps on the flowgraph: blocks, wires, places and imports."""
from __future__ import annotations

import itertools
import re

from .flowgraph import Block, Flowgraph, Wire
from .scope import Scope, words_in
from .swap import Swap, part

_KEPT = ("alias", "affinity", "minoutbuf", "maxoutbuf")
_GRID = 8


def _box(scope: Scope, block: Block) -> tuple[float, float, float, float]:
    x, y = block.states.get("coordinate") or (0, 0)
    width, height = scope.size(block)
    if block.states.get("rotation") in (90, 270):
        width, height = height, width
    return x, y, x + width, y + height


def _place(scope: Scope, block: Block, wanted: list[tuple[float, float]]) -> None:
    """At the spot nearest to any of those that is clear of other blocks."""
    taken = [_box(scope, other) for other in (scope.graph.options, *scope.graph.blocks.values())
             if other is not block]
    block.states["coordinate"] = [0, 0]
    _, _, width, height = _box(scope, block)
    steps = sorted(itertools.product(range(-50, 51), repeat=2),
                   key=lambda step: 2 * step[0] ** 2 + step[1] ** 2)  # a row is kept in order
    spots = ((x + _GRID * across, y + _GRID * down) for across, down in steps for x, y in wanted)
    block.states["coordinate"] = list(next((
        (left, top) for left, top in spots if left >= 0 and top >= 0 and not any(
            left < right and other_left < left + width and top < bottom and other_top < top + height
            for other_left, other_top, right, bottom in taken)),
        (wanted[0][0], max(box[3] for box in taken) + _GRID)))


def _add(scope: Scope, block: Block, beside: Block, side: int) -> Block:
    graph = scope.graph
    added = Block(graph.free_name(block.kind), block.kind, scope.all_fields(block),
                  {"rotation": beside.states.get("rotation", 0), "state": "enabled"})
    graph.blocks[added.name] = added
    left, top, right, bottom = _box(scope, beside)
    side = -side if beside.states.get("rotation") == 180 else side
    _place(scope, added, [(right if side > 0 else left - scope.size(added)[0], top),
                          (left, bottom)])
    return added


def make(scope: Scope, swap: Swap) -> list[Block]:
    """Returns the new blocks, with ours first."""
    graph, first, ours = scope.graph, swap.old[0], swap.block()
    ours.fields = {**scope.all_fields(ours), **{key: first.fields[key] for key in _KEPT
                                                if key in first.fields}}
    ours.fields["comment"] = "\n".join(filter(None, (old.text("comment") for old in swap.old)))
    ours.states = dict(first.states)
    for old in swap.old[1:]:
        del graph.blocks[old.name]
    graph.blocks[ours.name] = ours
    chain = [ours]
    for block in reversed(swap.before):
        chain.insert(0, _add(scope, block, chain[0], -1))
    for block in swap.after:
        chain.append(_add(scope, block, chain[-1], 1))

    names, wires = {old.name for old in swap.old}, []
    for wire in graph.wires:
        if wire.source in names and wire.sink in names:
            continue
        if wire.sink in names:
            port = swap.inputs[wire.sink, wire.input]
            wire = wire._replace(sink=(chain[0] if port == "0" else ours).name, input=port)
        if wire.source in names:
            port = swap.outputs[wire.source, wire.output]
            wire = wire._replace(source=(chain[-1] if port == "0" else ours).name, output=port)
        wires.append(wire)
    graph.wires = list(dict.fromkeys(wires)) + [Wire(one.name, "0", other.name, "0")
                                                for one, other in zip(chain, chain[1:])]
    for block, key, text in swap.edits:
        block.fields[key] = text
    return [ours, *(block for block in chain if block is not ours)]


def _imported(line: str) -> set[str]:
    """The names that a line of imports binds."""
    listed = re.sub(r".*\bimport\b", "", line.split("#")[0])
    return {one.split()[-1].split(".")[0] for one in listed.split(",") if one.strip()}


def keep_imports(scope: Scope, gone: list[Block]) -> None:
    """Other fields may lean on a module that only the old blocks imported."""
    graph: Flowgraph = scope.graph
    blocks = [graph.options, *graph.enabled()]
    had = {name for block in blocks for line in scope.imports(block) for name in _imported(line)}
    used = {word for block in graph.blocks.values() for word in words_in(block, dotted=True)}
    lines = dict.fromkeys(line for block in gone for line in scope.imports(block)
                          if _imported(line) & used - had)
    if lines:
        _add(scope, part("import", imports="\n".join(lines)), graph.options, 1)
