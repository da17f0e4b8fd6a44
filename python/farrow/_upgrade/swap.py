# SPDX-License-Identifier: GPL-3.0-or-later
"""A plan to put one of our blocks in the place of some others."""
from __future__ import annotations

from dataclasses import dataclass, field

from .expression import Expr
from .flowgraph import Block
from .setting import Setting

Port = tuple[str, str]  # a block's name, and its port's


@dataclass(eq=False)
class Swap:
    old: list[Block]  # ours takes the first one's name and place
    ours: Setting | Block
    inputs: dict[Port, str]  # our port for each of theirs
    outputs: dict[Port, str]
    ratio: Expr  # outputs for each input
    # The old block's delay, in samples at the higher of its rates. None if that is not exact.
    delay: Expr | None = None
    floor: float = 0  # of the old stopband, in dB
    passband: str = ""  # what the first note says of it, which holds after a merge too
    notes: list[str] = field(default_factory=list)
    before: list[Block] = field(default_factory=list)  # stock blocks on port 0
    after: list[Block] = field(default_factory=list)
    more: dict[str, str] = field(default_factory=dict)  # of our fields
    edits: list[tuple[Block, str, str]] = field(default_factory=list)  # of neighbours' fields

    @staticmethod
    def of(old: Block, ours: Setting | Block, ratio: Expr) -> Swap:
        return Swap([old], ours, {(old.name, "0"): "0"}, {(old.name, "0"): "0"}, ratio)

    @property
    def name(self) -> str:
        return self.old[0].name

    def block(self) -> Block:
        made = self.ours.block() if isinstance(self.ours, Setting) else self.ours
        return Block(self.name, made.kind, {**made.fields, **self.more})


def part(kind: str, **fields: object) -> Block:
    """A block that has no name or place yet."""
    return Block("part", kind, {key: str(value) for key, value in fields.items()})


def amplifier(sample_type: str, gain: Expr) -> Block:
    return part("blocks_multiply_const_vxx", type=sample_type, const=gain)
