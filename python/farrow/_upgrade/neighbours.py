# SPDX-License-Identifier: GPL-3.0-or-later
"""What the blocks around a swap ask of it: code that calls it, packets, and pauses."""
from __future__ import annotations

import ast
import contextlib
import re
from collections.abc import Callable

from .expression import ONE, Expr
from .flowgraph import Block
from .rates import is_in_step, ratio_of
from .scope import Scope, Stays
from .setting import Setting
from .swap import Swap, part

_RESCALER = "blocks_tagged_stream_multiply_length"
# The blocks that wait for a packet's last sample, and their field for its length tag.
_PACKET_READERS = {
    _RESCALER: "lengthtagname", "blocks_tagged_stream_mux": "lengthtagname",
    "uhd_usrp_sink": "len_tag_name", "pdu_tagged_stream_to_pdu": "tag",
    "blocks_tagged_stream_to_pdu": "tag", "digital_burst_shaper_xx": "length_tag_name",
    "iio_pluto_sink": "len_tag_key", "iio_fmcomms2_sink": "len_tag_key",
    "limesdr_sink": "length_tag_name"}
# Longer than the gaps between the pieces of the slowest radio in docs/clock-bridge.md.
_PAUSE_TIME = "1"


def caller_of(scope: Scope, block: Block) -> Block | None:
    """A block whose code uses this one. It would find other methods in ours."""
    member = re.compile(rf"""(\.\s*|getattr\(.*['"]){re.escape(block.name)}\b""")
    return next((other for other in scope.graph.enabled() if other is not block and (
        other.text("block_id").strip("'\" ") == block.name or any(
            member.search(other.text(key)) for key in other.fields if key != "comment"))), None)


def _check_ports(scope: Scope, swap: Swap) -> None:
    block = swap.old[0]
    for wire in scope.graph.wires_into(block):
        if (block.name, wire.input) not in swap.inputs:
            raise Stays(f"{wire.source} steers it through its port {wire.input}, and ours has none "
                        "the same")
    for wire in scope.graph.wires_from(block):
        if (block.name, wire.output) not in swap.outputs:
            raise Stays(f"{wire.sink} reads its port {wire.output}, and ours has none the same")


def _length_key(block: Block) -> str:
    text = block.text(_PACKET_READERS.get(block.kind, "")).strip()
    return "" if text in ("''", '""') else text


def _take_in_rescaler(scope: Scope, swap: Swap, rescaler: Block) -> None:
    """Ours sets the lengths itself, and needs those of its input to be right."""
    block, graph = swap.old[0], scope.graph
    is_after = graph.sole_feeder(rescaler) is block
    rest = scope.field(rescaler, "c") / swap.ratio
    if len(graph.wires_into(rescaler)) > 1 or caller_of(scope, rescaler) or not (
            is_after or (graph.sole_feeder(block) is rescaler and scope.same(rest, ONE))):
        raise Stays(f"{rescaler.name} sets the lengths of its packets, and not for it alone")
    swap.old.append(rescaler)
    (swap.outputs if is_after else swap.inputs)[rescaler.name, "0"] = "0"
    if not scope.same(rest, ONE):
        swap.before.append(part(_RESCALER, type=rescaler.text("type"), c=rest,
                                lengthtagname=_length_key(rescaler)))


def _keep_packets_whole(scope: Scope, swap: Swap, is_filter: Callable[[Block], bool]) -> None:
    """Ours looks ahead, so it would hold back the end of each packet unless it knows of them."""
    block, streams = swap.old[0], scope.streams
    keeps_rate = scope.same(swap.ratio, ONE)
    readers = [one for one in streams.downstream(block, lambda one: is_in_step(one)
                                                 or is_filter(one)) if _length_key(one)]
    rescalers = [one for one in readers + ([] if keeps_rate else streams.feeders(block))
                 if one.kind == _RESCALER]
    if not readers and not rescalers:
        return
    # Past another change of rate, the lengths are in other samples than ours.
    in_step = streams.downstream(block, lambda one: ratio_of(scope, one) == 1)
    if not isinstance(swap.ours, Setting) or swap.after or not (
            rescalers or keeps_rate and readers[0] in in_step):
        raise Stays(f"{(readers + rescalers)[0].name} counts on the lengths of its packets")
    if rescalers:
        _take_in_rescaler(scope, swap, rescalers[0])
        swap.more["keep_ringing"] = "True"
    swap.more["length_tag_key"] = _length_key((rescalers + readers)[0])
    swap.notes.append("each packet now comes out whole, with its length tag right"
                      + ", and is longer by the filter's ringing" * bool(rescalers))


def _pauses(scope: Scope, block: Block) -> bool:
    if re.search(r"pdu_to_(tagged_)?stream|(zeromq|udp|tcp)_\w*source", block.kind):
        return True
    with contextlib.suppress(Stays):
        return "squelch" in block.kind and bool(scope.value(scope.field(block, "gate")))
    return False


def _for_cpp(scope: Scope, swap: Swap) -> None:
    """GRC copies a field into C++ as it is, where Python's functions and division are wrong."""
    def plain(fields: dict[str, str]) -> dict[str, str]:
        values = {}
        for key, text in fields.items():
            if text and not isinstance(Expr(text).tree(), (ast.Name, ast.Constant, ast.List)):
                if scope.may_differ(Expr(text)):
                    raise Stays(f"{text} would not be the same in C++")
                values[key] = str(Expr.of(scope.number(Expr(text))))
        return values

    swap.more.update(plain(swap.block().fields))
    for helper in swap.before + swap.after:
        helper.fields.update(plain(helper.fields))


def finish(scope: Scope, swap: Swap) -> None:
    """Raises Stays unless the swap can be made as it now is."""
    if scope.graph.options.text("output_language") == "cpp":
        _for_cpp(scope, swap)
    scope.build(swap.block())
    for block in swap.block(), *swap.before, *swap.after:
        scope.check(block)


def fit_in(scope: Scope, swap: Swap, is_filter: Callable[[Block], bool]) -> None:
    block = swap.old[0]
    if caller := caller_of(scope, block):
        raise Stays(f"{caller.name} calls it, and ours has other methods")
    _check_ports(scope, swap)
    earlier = scope.streams.upstream(block, lambda one: "sync" not in one.kind)
    marker = next((one for one in earlier if one.kind == "digital_corr_est_cc"), None)
    if marker and isinstance(swap.ours, Setting) and any(
            not one.kind.startswith("qtgui_") for one in scope.streams.downstream(block)):
        raise Stays(f"the Tag marking delay of {marker.name} makes up for its delay")
    _keep_packets_whole(scope, swap, is_filter)
    gate = next((one for one in scope.streams.upstream(block) if _pauses(scope, one)), None)
    if gate and "length_tag_key" not in swap.more:
        swap.more["pause_time"] = _PAUSE_TIME
        swap.notes.append(f"when {gate.name} has paused for a second, it sends what it holds")
