# SPDX-License-Identifier: GPL-3.0-or-later
"""The rules for the Polyphase Channelizer and Synthesizer."""
from __future__ import annotations

from .._native import filter_spec, kernel
from .expression import ONE, Expr
from .flowgraph import Block
from .rates import is_in_step
from .responses import Response, impulse_response, response_of
from .scope import Scope, Stays
from .setting import SKIRTS, about_the_cutoff
from .swap import Swap, amplifier, part
from .taps import Band, Pulse, built_in, traced


def polyphase_design(scope: Scope, block: Block) -> Band:
    """What the polyphase blocks design when they have no taps."""
    return built_in(0.5, 0.2, Expr(
        f"optfir.low_pass(1, 32, 0.4, 0.6, 0.1, {scope.field(block, 'atten')})"))


def _prototype(scope: Scope, block: Block) -> Band | None:
    if any(one.kind.startswith("pfb_channelizer") and other.kind == "pfb_synthesizer_ccf"
           and block in (one, other) for one in scope.graph.enabled()
           for other in scope.streams.downstream(one, is_in_step)):
        raise Stays("a synthesizer puts the channels together again, which takes these very taps")
    band = traced(scope, scope.field(block, "taps"))
    if isinstance(band, Pulse) or (band and band.kind != "lowpass"):
        raise Stays("its taps are no plain lowpass")
    scope.require_fixed(band.shape if band else None, "filter")
    return band


def _channels(scope: Scope, given: Expr, count: int, ports: int) -> Expr:
    """Theirs count from 0 up, and ours have a sign."""
    half = count // 2
    listed = list(scope.value(given) or range(count))
    if len(listed) < ports:
        raise Stays("its channel map is shorter than its ports")
    if given.names() and scope.value(given):
        return Expr(f"[(_k + {half}) % {count} - {half} for _k in {given.bound()}[:{ports}]]")
    return Expr(str([(int(k) + half) % count - half for k in listed[:ports]]))


def _edges(scope: Scope, band: Band, spacing: Expr, narrow: Expr,
           wide: Expr) -> tuple[dict[str, object], str]:
    """Our fields for the prototype, and how it compares."""
    rates = [scope.number(rate) for rate in (narrow, spacing, wide)]
    unit = spacing if band.is_built_in else ONE
    response = Response(scope.value(band.shape), scope.number(band.rate * unit), rates[2] / 2)
    refusals = []
    for skirt in SKIRTS:
        below, above = about_the_cutoff(skirt)
        edges = [(band.high - band.width * below) * unit, (band.high + band.width * above) * unit]
        try:
            spec = filter_spec.from_hz(min(rates[:2]), scope.number(edges[0]),
                                       scope.number(edges[1]), response.attenuation())
            # Both banks have one prototype, and a synthesizer's impulse response shows it.
            bank = kernel.synthesizer_cc(rates[0], rates[1], rates[2], [0], spec)
            taps = impulse_response(bank, 1) * rates[0] / rates[2]
            found = response.compare(response_of(taps, rates[2]))
            return {"edge_unit": "hz", "passband": edges[0], "stopband": edges[1],
                    "attenuation_db": response.attenuation()}, str(found)
        except ValueError as error:
            refusals.append(Stays(f"ours refuses its filter: {error}"))
        except Stays as why:
            refusals.append(why)
    raise refusals[SKIRTS.index(1)]


def channelizer(scope: Scope, block: Block) -> Swap:
    band = _prototype(scope, block) or polyphase_design(scope, block)
    return _channelizer(scope, block, band, scope.field(block, "osr"), scope.field(block, "ch_map"))


def hierarchical_channelizer(scope: Scope, block: Block) -> Swap:
    edge, width, ripple, depth = (scope.field(block, key)
                                  for key in ("bw", "tb", "ripple", "atten"))
    scope.require_fixed(edge + width, "filter")
    band = _prototype(scope, block) or built_in(edge + width / 2, width, Expr(
        f"optfir.low_pass(1, 32, {edge}, {edge + width}, {ripple}, {depth})"))
    return _channelizer(scope, block, band, ONE, scope.field(block, "outchans"))


def _channelizer(scope: Scope, block: Block, band: Band, oversampling: Expr, order: Expr) -> Swap:
    count = scope.field(block, "nchans")
    wide = ONE if band.is_built_in else band.rate
    ports, spacing = int(scope.number(count)), wide / count
    edges, found = _edges(scope, band, spacing, spacing * oversampling, wide)
    swap = Swap.of(block, part(
        "farrow_channelizer", input_rate=wide, channel_spacing=spacing,
        output_rate=spacing * oversampling, channels=_channels(scope, order, ports, ports), **edges,
        bus_structure_source=block.text("bus_structure_source", "None")
        if block.states.get("bus_source") else None), oversampling / count)
    swap.outputs = {(block.name, wire.output): wire.output
                    for wire in scope.graph.wires_from(block)}
    swap.before = [] if scope.same(band.gain, ONE) else [amplifier("complex", band.gain)]
    swap.notes = [found, *scope.read_once(band.shape)]
    return swap


def synthesizer(scope: Scope, block: Block) -> Swap:
    band, count = _prototype(scope, block), scope.field(block, "numchans")
    if not band:
        raise Stays("it has no taps")
    twice = 2 if scope.value(scope.field(block, "twox")) else 1
    ports = int(scope.number(scope.field(block, "connections")))
    narrow, spacing = band.rate / count, band.rate / count / twice
    edges, found = _edges(scope, band, spacing, narrow, band.rate)
    swap = Swap.of(block, part(
        "farrow_synthesizer", input_rate=narrow, channel_spacing=spacing, output_rate=band.rate,
        channels=_channels(scope, scope.field(block, "ch_map"), twice * int(scope.number(count)),
                           ports), **edges,
        bus_structure_sink=block.text("bus_structure_sink", "None")
        if block.states.get("bus_sink") else None), count)
    swap.inputs.update({(block.name, wire.input): wire.input
                        for wire in scope.graph.wires_into(block)})
    gain = band.gain / count
    swap.after = [] if scope.same(gain, ONE) else [amplifier("complex", gain)]
    swap.notes = [found, *scope.read_once(band.shape)]
    return swap
