# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds the setting of ours that does what a stock filter, resampler or tuner does."""
from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from .._native import kernel
from .expression import ONE, Expr, call, least
from .flowgraph import Block
from .responses import Finding, Response, impulse_response, response_of
from .scope import Scope, Stays
from .setting import SKIRTS, TYPES, Setting, about_the_cutoff
from .swap import Swap, part
from .taps import Band, Pulse

_PULSE_DEGREE = 5  # fits a pulse of 2 samples a symbol to 100 dB


@dataclass(frozen=True)
class Filter:
    """A stock block: it goes up by `phases`, filters, and keeps `ratio` outputs for each input."""

    samples: str  # its input's type and its output's, as in GNU Radio's names
    taps: Band | Pulse
    ratio: Expr = ONE
    phases: Expr = ONE
    centre: Expr | None = None
    rate: Expr | None = None  # of its input, in the centre's unit
    is_fir: bool = False  # whose delay is just that of its taps
    keeps: float = math.inf  # the band to compare, over the lower rate


def _direct(scope: Scope, old: Filter) -> Setting:
    """With the old block's own numbers."""
    taps = old.taps
    if old.samples not in ("cc", "ff", "fc", "sc"):
        raise Stays("ours has no integer output")
    built_in = isinstance(taps, Band) and taps.is_built_in
    own_rate = ONE if built_in or isinstance(taps, Pulse) else taps.rate / old.phases
    rate = old.rate or own_rate
    unit = ONE if built_in or scope.same(rate, own_rate) else rate / own_rate
    made = Setting(old.samples.replace("s", "f"), rate, rate * old.ratio, centre=old.centre,
                   gain=taps.gain if built_in else taps.gain / old.phases)
    if old.samples == "sc":
        made = replace(made, input_format="s16", gain=made.gain * 32768)
    if isinstance(taps, Band):
        return replace(made, kind=taps.kind, low=taps.low and taps.low * unit,
                       high=taps.high * unit, width=taps.width * unit, in_fractions=built_in)
    scope.require_fixed(taps.shape, "pulse")
    if old.centre or made.samples == "fc":
        raise Stays("its taps are a pulse, and no plain band")
    shape = Expr(taps.shape.text.replace("(1,", f"({old.phases},", 1))
    degree = _PULSE_DEGREE if scope.may_differ(old.phases) else min(
        _PULSE_DEGREE, int(scope.number(old.phases)) - 1)
    return replace(made, pulse=call("farrow.design.from_taps", shape, call("int", old.phases)
                                    if old.phases.names() else old.phases, degree))


def _as_tuner(scope: Scope, setting: Setting) -> tuple[Setting, Expr | None]:
    """Our tuner has only a lowpass. Returns it with the shift that must then follow it."""
    if not setting.centre or setting.kind == "lowpass":
        return setting, None
    if setting.centre.number() == 0:
        return replace(setting, centre=None), None
    if setting.kind != "complex_bandpass" or not setting.low:
        raise Stays(f"it tunes with a {setting.kind} filter, and our tuner has one band")
    is_even = scope.same(-setting.low, setting.high)
    middle = None if is_even else (setting.low + setting.high) / 2
    return replace(setting, kind="lowpass", low=None, centre=setting.centre + (middle or 0),
                   high=setting.high if is_even else (setting.high - setting.low) / 2), middle


def fitted(scope: Scope, setting: Setting) -> Setting:
    """The Farrow Filter narrows a band that would alias, but the others refuse one."""
    if not setting.centre or setting.in_fractions:
        return setting
    rate, (below, above) = setting.output_rate, about_the_cutoff(setting.skirt)
    width = least(setting.width, rate / 2) if scope.may_differ(setting.width) else setting.width
    limit = rate / 2 - width * round((above - below) / 2, 6) if above > below else rate / 2
    if scope.may_differ(setting.high, setting.width, rate):
        return replace(setting, high=least(setting.high, limit), width=width)
    if scope.number(setting.high) <= scope.number(limit):
        return setting
    fits = scope.number(setting.high) <= scope.number(rate) / 2
    return replace(setting, high=setting.high if fits else rate / 2, skirt=min(setting.skirt, 1))


def _candidates(scope: Scope, old: Filter, first: Setting) -> Iterator[tuple[Setting, int]]:
    """Each with N, where Keep 1 in N must follow: a band that aliased then still does."""
    if first.pulse:
        yield first, 1
        return
    step = 1 / scope.number(old.ratio)
    more = [] if first.in_fractions else [n for n in (2, 3, 4, 8) if n < step] + [math.ceil(step)]
    for n in dict.fromkeys([1, *more]):
        for skirt in SKIRTS:
            yield fitted(scope, replace(first, skirt=skirt,
                                        output_rate=first.output_rate * n)), n


def _response(scope: Scope, old: Filter, setting: Setting) -> Response:
    """In the unit of our rates."""
    rates = scope.number(setting.input_rate), scope.number(setting.input_rate * old.ratio)
    if min(rates) <= 0:
        raise Stays("its rates are not above 0")
    rate = (scope.number(old.taps.rate) * min(rates) if setting.in_fractions else
            rates[0] * scope.number(old.phases))
    # Going up, what lies past half the input's rate is an image. The nearest are the strongest.
    reach = rates[0] / 2 if rates[1] <= rates[0] else max(rates[1] / 2, 2 * rates[0])
    return Response(scope.value(old.taps.shape), rate, min(reach, old.keeps * min(rates)))


def _compare(scope: Scope, old: Filter, setting: Setting, response: Response) -> Finding:
    ours = scope.build(replace(setting, gain=ONE).block())
    if setting.pulse:
        phases = scope.number(old.phases)
        taps = impulse_response(kernel.resampler_cc(1, phases, scope.value(setting.pulse)))
        return response.compare(response_of(taps / phases, scope.number(setting.input_rate)
                                            * phases), is_pulse=True)
    centre = scope.number(old.centre) if old.centre else 0
    return response.compare(lambda freq: ours.frequency_response(freq + centre))


def _at_the_ends(scope: Scope, old: Filter, setting: Setting) -> Iterator[str]:
    """Notes of where a slider takes ours and the old block apart."""
    for control in scope.controls(old.taps.shape, old.ratio):
        for end in scope.ends(control):
            with scope.moved(control, end):
                try:
                    response = _response(scope, old, setting)
                except Stays:
                    continue  # the old block fails there itself
                try:
                    # A slider's end may ask for deeper sidelobes, but not for another kind.
                    response.floor = response.floor and max(response.floor, -setting.attenuation)
                    _compare(scope, old, setting, response)
                except Stays as why:
                    yield f"with {control.name} at {end:g}, {why}"


def _best(scope: Scope, old: Filter, first: Setting,
          response: Response) -> tuple[Setting, int, Finding]:
    """The first that passes, unless the next does too and keeps more of the skirt."""
    steep = None
    refusals = {}
    for setting, n in _candidates(scope, old, first):
        try:
            found = _compare(scope, old, setting, response)
        except Stays as why:
            if steep:
                break
            refusals[setting.skirt, n] = why
            continue
        if not found.is_steeper:
            return setting, n, found
        if steep:
            break
        steep = setting, n, found
    if steep:
        return steep
    raise refusals[1, 1]


def swap_for(scope: Scope, block: Block, old: Filter) -> Swap:
    first, shift = _as_tuner(scope, _direct(scope, old))
    scope.number(first.gain)
    response = _response(scope, old, first)
    first = replace(first, attenuation=response.attenuation())
    setting, n, found = _best(scope, old, first, response)
    swap = Swap.of(block, setting, old.ratio)
    swap.passband = found.passband
    swap.notes = [str(found), *_at_the_ends(scope, old, setting), *scope.read_once(setting.pulse)]
    if shift:
        swap.after.append(part("blocks_freqshift_cc", sample_rate=setting.output_rate, freq=shift))
    elif setting.centre:
        swap.inputs[block.name, "freq"] = "freq"
    if n > 1:
        swap.after.append(part("blocks_keep_one_in_n", type=TYPES[setting.samples[1]], n=n))
        swap.notes.append("its band is too wide for its output's rate, and aliases as before")
    swap.floor = -(response.floor or 0)
    if old.is_fir and not shift and n == 1 and len(scope.value(old.taps.shape)) % 2:
        swap.delay = Expr(f"len({old.taps.shape}) // 2")
    return swap
