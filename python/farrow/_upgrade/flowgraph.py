# SPDX-License-Identifier: GPL-3.0-or-later
"""A flowgraph as its file holds it. What is not edited is written back as it was read."""
from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple


@dataclass(eq=False)
class Block:
    name: str
    kind: str
    fields: dict[str, Any]
    states: dict[str, Any] = field(default_factory=dict)
    rest: dict[str, Any] = field(default_factory=dict)  # whatever else the file has for it

    @property
    def state(self) -> str:
        """GRC takes anything but these two for enabled."""
        state = self.states.get("state")
        return str(state) if state in ("disabled", "bypassed") else "enabled"

    def text(self, key: str, default: str = "") -> str:
        value = self.fields.get(key)
        return default if value is None else str(value)


class Wire(NamedTuple):
    source: str
    output: str
    sink: str
    input: str

    @property
    def is_stream(self) -> bool:
        return self.output.isdigit() and self.input.isdigit()


@dataclass
class Flowgraph:
    options: Block
    blocks: dict[str, Block]
    wires: list[Wire]
    rest: dict[str, Any]

    def enabled(self) -> list[Block]:
        return [block for block in self.blocks.values() if block.state == "enabled"]

    def free_name(self, stem: str) -> str:
        return next(name for number in range(len(self.blocks) + 1)
                    if (name := f"{stem}_{number}") not in self.blocks)

    def wires_into(self, block: Block) -> list[Wire]:
        return [wire for wire in self.wires if wire.sink == block.name]

    def wires_from(self, block: Block) -> list[Wire]:
        return [wire for wire in self.wires if wire.source == block.name]

    def sole_feeder(self, block: Block, port: str = "0") -> Block | None:
        """The enabled block on that input, if no other is drawn there or from it."""
        wires = [wire for wire in self.wires_into(block) if wire.input == port]
        feeder = self.blocks.get(wires[0].source) if len(wires) == 1 else None
        return feeder if (feeder and feeder.state == "enabled"
                          and self.wires_from(feeder) == wires) else None

    def streams(self) -> Streams:
        return Streams(self)


class Streams:
    """The paths that samples take: past virtual sinks and bypassed blocks, and not to disabled."""

    def __init__(self, graph: Flowgraph) -> None:
        self._graph = graph
        self._feeders: dict[str, list[Block]] = {name: [] for name in graph.blocks}
        self._readers: dict[str, list[Block]] = {name: [] for name in graph.blocks}
        for block in graph.enabled():
            if block.kind not in ("virtual_sink", "virtual_source"):
                for wire in sorted(graph.wires_into(block), key=lambda wire: wire.input):
                    for source in self._sources(wire, ()):
                        self._feeders[block.name].append(source)
                        self._readers[source.name].append(block)

    def _sources(self, wire: Wire, seen: tuple[Block, ...]) -> Iterator[Block]:
        block = self._graph.blocks.get(wire.source)
        if not block or block.state == "disabled" or not wire.is_stream or block in seen:
            return
        if block.kind == "virtual_source":
            stand_ins = [sink for sink in self._graph.enabled() if sink.kind == "virtual_sink"
                         and sink.text("stream_id") == block.text("stream_id")]
        elif block.state == "bypassed":
            stand_ins = [block]
        else:
            yield block
            return
        for stand_in in stand_ins:
            for earlier in self._graph.wires_into(stand_in):
                yield from self._sources(earlier, (*seen, block))

    def feeders(self, block: Block) -> list[Block]:
        """One for each input, in their order."""
        return self._feeders[block.name]

    def readers(self, block: Block) -> list[Block]:
        return self._readers[block.name]

    def upstream(self, block: Block, through: Callable[[Block], bool] = bool) -> list[Block]:
        """The nearest first. A block that fails `through` is the last on its path."""
        return _reach(block, self.feeders, through)

    def downstream(self, block: Block, through: Callable[[Block], bool] = bool) -> list[Block]:
        return _reach(block, self.readers, through)


def _reach(start: Block, step: Callable[[Block], list[Block]],
           through: Callable[[Block], bool]) -> list[Block]:
    found = [start]
    for block in found:
        if block is start or through(block):
            found += [one for one in dict.fromkeys(step(block)) if one not in found]
    return found[1:]
