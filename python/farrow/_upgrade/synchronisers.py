# SPDX-License-Identifier: GPL-3.0-or-later
"""The rules for Symbol Sync, Polyphase Clock Sync and Clock Recovery MM.

None gives a modulation: the blocks around the old one stay, and still get what they expect.
"""
from __future__ import annotations

import math

from .expression import ONE, Expr, least, most
from .flowgraph import Block
from .marks import keep_on_its_symbol
from .scope import Scope, Stays
from .swap import Swap, amplifier, part
from .taps import Pulse, traced

DETECTORS = {
    "TED_GARDNER": "gardner", "TED_EARLY_LATE": "early_late", "TED_ZERO_CROSSING": "zero_crossing",
    "TED_MUELLER_AND_MULLER": "mueller_muller", "TED_MOD_MUELLER_AND_MULLER": "mueller_muller",
    "TED_SIGNAL_TIMES_SLOPE_ML": "signal_times_slope",
    "TED_SIGNUM_TIMES_SLOPE_ML": "sign_times_slope"}
_NEED_THE_PHASE = ("mueller_muller", "zero_crossing", "sign_times_slope")
_USUAL_LOOP_BW, _WIDEST_LOOP_BW, _WIDEST_DEVIATION = 0.01, 0.2, 0.25


def _is_matched(scope: Scope, block: Block) -> bool:
    """Whether it has a root raised cosine for taps."""
    try:
        return "root_raised_cosine" in block.kind + block.text("filter") or any(
            isinstance(traced(scope, scope.field(block, key)), Pulse)
            for key in ("taps", "pfb_mf_taps") if key in block.fields)
    except Stays:
        return False


def _swap(scope: Scope, block: Block, is_complex: bool, period: Expr, detector: str,
          deviation: Expr, loop_bw: Expr, outputs: Expr = ONE) -> Swap:
    if is_complex and detector in _NEED_THE_PHASE:
        detector = "gardner"  # which is as good whether or not the carrier has been found
    earlier = scope.streams.upstream(block)
    if any(one.kind == "digital_corr_est_cc" for one in earlier):
        detector = "feedforward"  # each of its tags jolts a loop, and this has none
    ours = part("farrow_symbol_sync", type="complex" if is_complex else "float",
                samples_per_symbol=period, rolloff=0, detector=detector, outputs_per_symbol=outputs,
                max_deviation=least(deviation, _WIDEST_DEVIATION))
    swap = Swap.of(block, ours, outputs / period)
    swap.notes.append(f"assumes that the {detector} detector suits it and that the clock is right "
                      "to a few percent, and sets its own loop")
    if not is_complex and not any(_is_matched(scope, one) for one in [block, *earlier]):
        ours.fields["pulse"] = "rectangular"
        swap.notes.append("assumes rectangular pulses, as FSK has after a discriminator")
    if controls := scope.controls(loop_bw):
        # The two numbers do not mean the same, so the slider keeps its effect by proportion.
        start = float(f"{scope.number(loop_bw):.4g}") or 2 * math.pi / 100
        ours.fields["loop_bw"] = str(least(loop_bw / start * _USUAL_LOOP_BW, _WIDEST_LOOP_BW))
        swap.notes.append(f"{controls[0].name} widens that loop in proportion")
    return swap


def _matched(scope: Scope, swap: Swap, taps: Expr, phases: Expr, period: Expr) -> None:
    """Gives ours the matched filter that the old block had inside."""
    pulse, ours = traced(scope, taps), swap.ours
    assert isinstance(ours, Block)
    if not isinstance(pulse, Pulse):
        raise Stays("its matched filter is no root raised cosine")
    scope.require_fixed(pulse.rolloff, "rolloff")
    span = scope.number(pulse.rate / pulse.symbol_rate / phases)
    if not math.isclose(span, scope.number(period), rel_tol=0.05):
        raise Stays(f"its taps are for {span:.3g} samples a symbol, which is not its own number")
    ours.fields["rolloff"] = str(pulse.rolloff)
    if not scope.same(pulse.gain / phases, ONE):
        swap.after.append(amplifier(ours.fields["type"], pulse.gain / phases))
    swap.notes.append("assumes root-raised-cosine pulses, with a rolloff of "
                      f"{scope.number(pulse.rolloff):g}")
    swap.notes += scope.read_once(pulse.rolloff)


def _finished(scope: Scope, swap: Swap, ports: dict[str, str]) -> Swap:
    ours = swap.block()
    keep_on_its_symbol(scope, swap, scope.field(ours, "samples_per_symbol"),
                       scope.number(scope.field(ours, "rolloff")))
    _monitors(scope, swap, ports)
    return swap


def _monitors(scope: Scope, swap: Swap, ports: dict[str, str]) -> None:
    """Ours has an error and a period too, but in other units, so they may only be looked at."""
    block, shown = swap.old[0], False
    for wire in scope.graph.wires_from(block):
        reader = scope.graph.blocks.get(wire.sink)
        if wire.output == "0" or not reader:
            continue
        is_unused = reader.kind == "blocks_null_sink" or reader.state == "disabled"
        ends = [one for one in [reader, *scope.streams.downstream(reader)]
                if not scope.streams.readers(one)]
        if not is_unused and (wire.output not in ports or not all(
                one.kind.startswith(("qtgui_", "blocks_null_sink")) for one in ends)):
            raise Stays(f"{reader.name} reads its port {wire.output}, and ours has none the same")
        swap.outputs[block.name, wire.output] = ports.get(wire.output, "2")
        shown = shown or not is_unused
    if shown:
        swap.notes.append("the displays now show our error, in symbols, and period, in samples")


def symbol_sync(scope: Scope, block: Block) -> Swap:
    detector = DETECTORS.get(scope.choice(block, "ted_type").split(".")[-1])
    if not detector:
        raise Stays("its detector is for MSK: choose that modulation in a Farrow Symbol Sync")
    period, damping = scope.field(block, "sps"), scope.field(block, "damping")
    gain = scope.field(block, "ted_gain")
    swap = _swap(scope, block, scope.choice(block, "type") == "cc", period, detector,
                 scope.field(block, "max_dev") / period,
                 scope.field(block, "loop_bw") / (gain if scope.controls(gain) else ONE),
                 scope.field(block, "osps"))
    if swap.block().fields["detector"] in ("mueller_muller", "zero_crossing"):
        swap.more["constellation"] = str(scope.field(block, "constellation"))
    if scope.controls(damping):
        swap.more["damping"] = str(least(most(damping, 0.2), 10))
    if scope.choice(block, "resamp_type").endswith("IR_PFB_MF"):
        _matched(scope, swap, scope.field(block, "pfb_mf_taps"), scope.field(block, "nfilters"),
                 period)
    return _finished(scope, swap, {"1": "1", "2": "2", "3": "2"})


def clock_sync(scope: Scope, block: Block) -> Swap:
    period, phases = scope.field(block, "sps"), scope.field(block, "filter_size")
    # Its deviation counts filters for each symbol. The default comes to less than our 2%.
    deviation = scope.field(block, "max_dev") / phases / period
    swap = _swap(scope, block, scope.choice(block, "type") == "ccf", period, "gardner",
                 deviation if scope.number(deviation) > 0.02 else Expr("0.02"),
                 scope.field(block, "loop_bw"), scope.field(block, "osps"))
    _matched(scope, swap, scope.field(block, "taps"), phases, period)
    return _finished(scope, swap, {"1": "1", "2": "2"})


def clock_recovery(scope: Scope, block: Block) -> Swap:
    swap = _swap(scope, block, scope.choice(block, "type") == "complex",
                 scope.field(block, "omega"), "gardner",
                 scope.field(block, "omega_relative_limit"), scope.field(block, "gain_mu"))
    return _finished(scope, swap, {})
