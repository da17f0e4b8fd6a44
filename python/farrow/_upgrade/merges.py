# SPDX-License-Identifier: GPL-3.0-or-later
"""Joins a swap with its neighbours, where the result is the same and nothing reads in between."""
from __future__ import annotations

import copy
import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

from .expression import ONE, Expr, most
from .filters import fitted
from .flowgraph import Block
from .neighbours import caller_of, finish
from .responses import DEEPEST_DB
from .scope import Scope, Stays
from .setting import TYPES, Setting, about_the_cutoff
from .swap import Port, Swap, part

# Our format for each converter, its full scale, and the converter's field that divides.
_CONVERTERS = {"blocks_interleaved_short_to_complex": ("cs16", 32768, "scale_factor"),
               "blocks_interleaved_char_to_complex": ("cs8", 128, "scale_factor"),
               "blocks_short_to_float": ("s16", 32768, "scale")}
_LEAST_TUNERS = 4

Merge = Callable[[Scope, Swap, Block, dict[str, Swap]], "Swap | None"]


def _entry(swap: Swap) -> Port:
    """The old block and port that the signal now comes in by."""
    return [port for port, ours in swap.inputs.items() if ours == "0"][-1]


def _taking_in(swap: Swap, setting: Setting, *blocks: Block, port: str = "0") -> Swap:
    merged = copy.copy(swap)
    merged.ours, merged.old = setting, [*swap.old, *blocks]
    merged.inputs = {**swap.inputs, (blocks[0].name, port): "0"}
    merged.more = {key: text for key, text in swap.more.items()
                   if key not in setting.block().fields}
    return merged


def _converter(scope: Scope, swap: Swap, feeder: Block, _: dict[str, Swap]) -> Swap | None:
    setting = swap.ours
    if feeder.kind not in _CONVERTERS or not isinstance(setting, Setting) or (
            feeder.text("swap") == "True"):
        return None
    name, full_scale, key = _CONVERTERS[feeder.kind]
    merged = _taking_in(swap, replace(setting, input_format=name, gain=setting.gain * full_scale
                                      / scope.field(feeder, key)), feeder)
    if name != "s16" and feeder.text("vector_input") != "True":
        # Ours takes I and Q as one item, which a file can be read as.
        source = scope.graph.sole_feeder(feeder)
        if not source or source.kind != "blocks_file_source" or any(
                scope.number(scope.field(source, key)) != usual
                for key, usual in (("vlen", 1), ("offset", 0), ("length", 0))):
            return None
        merged.edits = [*swap.edits, (source, "vlen", "2")]
    return merged


def _shift(scope: Scope, mixer: Block) -> tuple[Expr, Expr, Expr, Block | None, str] | None:
    """Its frequency, the rate that this counts against, its gain, its oscillator and its input."""
    if mixer.kind == "blocks_rotator_cc" and len(scope.graph.wires_into(mixer)) == 1:
        return scope.field(mixer, "phase_inc"), Expr("6.283185307179586"), ONE, None, "0"
    if mixer.kind == "blocks_freqshift_cc":
        return scope.field(mixer, "freq"), scope.field(mixer, "sample_rate"), ONE, None, "0"
    if mixer.kind != "blocks_multiply_xx" or len(scope.graph.wires_into(mixer)) != 2:
        return None
    for port, other in ("0", "1"), ("1", "0"):
        tone = scope.graph.sole_feeder(mixer, port)
        if tone and tone.kind == "analog_sig_source_x" and not scope.graph.wires_into(tone) and (
                tone.text("waveform").endswith(("GR_COS_WAVE", "GR_SIN_WAVE"))
                and all(scope.same(scope.field(tone, key), Expr("0"))
                        for key in ("offset", "phase"))
                and not caller_of(scope, tone)):
            return (scope.field(tone, "freq"), scope.field(tone, "samp_rate"),
                    scope.field(tone, "amp"), tone, other)
    return None


def _rotator(scope: Scope, swap: Swap, feeder: Block, _: dict[str, Swap]) -> Swap | None:
    setting, shift = swap.ours, _shift(scope, feeder)
    if not shift or not isinstance(setting, Setting) or setting.centre or setting.pulse or (
            setting.kind, setting.samples) != ("lowpass", "cc") or scope.number(swap.ratio) > 1:
        return None
    freq, rate, gain, tone, port = shift
    centre = -freq if scope.same(rate, setting.input_rate) else -(freq * setting.input_rate / rate)
    return _taking_in(swap,
                      fitted(scope, replace(setting, centre=centre, gain=setting.gain * gain)),
                      feeder, *filter(None, [tone]), port=port)


def _in_hz(setting: Setting) -> Setting:
    """For a block that goes down."""
    return setting if not setting.in_fractions else replace(
        setting, high=setting.output_rate * setting.high, width=setting.output_rate * setting.width,
        in_fractions=False)


def _decimators(scope: Scope, swap: Swap, feeder: Block, swaps: dict[str, Swap]) -> Swap | None:
    """The later filter alone does the work of both, if it is the narrower at both its edges."""
    earlier = swaps.get(feeder.name)
    if not earlier or not isinstance(earlier.ours, Setting) or not isinstance(swap.ours, Setting):
        return None
    if earlier.after or earlier.before or swap.ours.centre or swap.ours.samples == "fc" or (
            earlier.more.get("length_tag_key")) or any(
            one.kind != "lowpass" or one.pulse for one in (earlier.ours, swap.ours)) or max(
            scope.number(one.ratio) for one in (earlier, swap)) > 1:
        return None
    first, second = _in_hz(earlier.ours), _in_hz(swap.ours)
    if scope.same(first.output_rate, second.input_rate):
        first = replace(first, output_rate=second.input_rate)
    elif first.input_rate == ONE and not first.centre:  # a bare ratio takes the other's unit
        unit = second.input_rate / first.output_rate
        first = replace(first, input_rate=unit, high=first.high * unit, width=first.width * unit)
    else:
        unit = first.output_rate / second.input_rate
        second = replace(second, output_rate=second.output_rate * unit, high=second.high * unit,
                         width=second.width * unit)
    if scope.may_differ(first.high, first.width, second.high, second.width, swap.ratio) or (
            scope.number(second.high) > scope.number(first.passband)
            or scope.number(second.stopband) > scope.number(first.stopband)):
        return None
    # Far from the band, the two old stopbands added up.
    floor = earlier.floor + swap.floor
    depth = min(max(first.attenuation, second.attenuation, math.ceil(floor)), DEEPEST_DB)
    merged = _taking_in(swap, fitted(scope, replace(
        second, samples=first.samples, input_rate=first.input_rate, centre=first.centre,
        input_format=first.input_format, gain=first.gain * second.gain,
        attenuation=depth)), *earlier.old)
    merged.inputs = {**swap.inputs, **earlier.inputs}
    merged.ratio, merged.edits = earlier.ratio * swap.ratio, earlier.edits + swap.edits
    merged.floor = floor
    merged.notes = list(dict.fromkeys([
        f"{swap.passband}, stopband {depth} dB down (was {floor:.0f} for them all)",
        *swap.notes[1:], *earlier.notes[1:]]))
    return merged


def _grown(scope: Scope, swap: Swap, merge: Merge, swaps: dict[str, Swap]) -> Swap | None:
    entry, port = _entry(swap)
    feeder = scope.graph.sole_feeder(scope.graph.blocks[entry], port)
    if not feeder or swap.before or caller_of(scope, feeder):
        return None
    try:
        merged = merge(scope, swap, feeder, swaps)
        if merged:
            finish(scope, merged)
        return merged
    except Stays:
        return None


def _tuner_bank(scope: Scope, tuners: list[Swap]) -> Swap:
    settings = [_in_hz(one.ours) for one in tuners if isinstance(one.ours, Setting)]
    channels = ", ".join(f"({one.centre}, {one.output_rate}, {_flat(scope, one)}, "
                         f"{one.width * sum(about_the_cutoff(one.skirt))})" for one in settings)
    bank = Swap([block for one in tuners for block in one.old], part(
        "farrow_tuner_bank", type=TYPES[settings[0].samples[0]], input_rate=settings[0].input_rate,
        channels=f"[{channels}]", attenuation_db=max(one.attenuation for one in settings),
        input_format=settings[0].input_format), {},
                {}, tuners[0].ratio)
    for number, one in enumerate(tuners):
        bank.inputs.update(one.inputs)
        bank.outputs[one.name, "0"] = str(number)
        bank.edits += one.edits
        bank.notes += [f"{one.name} is port {number}: " + "; ".join(one.notes)]
        bank.more.update({key: text for key, text in one.more.items() if key == "pause_time"})
    if scope.graph.options.text("output_language") == "cpp" and any(
            scope.may_differ(one.centre, one.high, one.width) for one in settings):
        raise Stays("a bank's list is fixed in C++")
    scope.build(bank.block())
    scope.check(bank.block())
    return bank


def _flat(scope: Scope, setting: Setting) -> Expr:
    """A slider may leave no flat part, and a channel needs some."""
    flat = setting.passband * 2
    return most(flat, setting.output_rate / 1000) if scope.may_differ(flat) else flat


def _banked(scope: Scope, swaps: list[Swap]) -> list[Swap]:
    groups: dict[object, list[Swap]] = defaultdict(list)
    for swap in swaps:
        setting, names = swap.ours, {block.name for block in swap.old}
        feeds = [wire[:2] for wire in scope.graph.wires
                 if wire.sink in names and wire.source not in names]
        if isinstance(setting, Setting) and setting.centre and len(feeds) == 1 and not (
                swap.before or swap.after or "length_tag_key" in swap.more
                or scope.controls(setting.input_rate, setting.output_rate)
                ) and scope.same(setting.gain, ONE):
            groups[feeds[0], scope.number(setting.input_rate), setting.input_format].append(swap)
    for tuners in groups.values():
        if len(tuners) >= _LEAST_TUNERS:
            try:
                swaps = [_tuner_bank(scope, tuners), *(one for one in swaps if one not in tuners)]
            except Stays:
                continue
    return swaps


def merged(scope: Scope, swaps: list[Swap]) -> list[Swap]:
    by_name = {swap.name: swap for swap in swaps}
    for name in sorted(by_name, key=lambda name: len(scope.streams.upstream(by_name[name].old[0]))):
        for merge in _decimators, _rotator, _converter:
            if grown := _grown(scope, by_name[name], merge, by_name):
                by_name = {key: swap for key, swap in by_name.items()
                           if swap.old[0] not in grown.old} | {name: grown}
    return _banked(scope, list(by_name.values()))
