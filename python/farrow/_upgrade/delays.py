# SPDX-License-Identifier: GPL-3.0-or-later
"""Our blocks have no delay, so what follows them comes early. This finds where that matters.

It matters where paths meet, and where a block counts from the start of a signal that the flowgraph
itself plays. There a Delay or a Skip Head is corrected, or the old delay is put back in a Delay of
its own, or else the block stays.
"""
from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from .expression import Expr, most
from .flowgraph import Block
from .rates import ratio_of
from .scope import Scope, Stays
from .setting import TYPES, Setting
from .swap import Swap, part

# How early a signal is, as a sum. A term is in samples, times the unknown factors that its key
# names, so that twin paths still compare as equal.
Lead = dict[tuple[str, ...], float]
Shares = dict[Block, Lead]  # what each block on the way adds to it

_SHIFTERS = {"blocks_delay": "delay", "blocks_skiphead": "num_items"}
_MADE: tuple[str, ...] = ("blocks_vector_source", "analog_random", "digital_glfsr_source")
_STORED: tuple[str, ...] = (*_MADE, "blocks_file_source", "blocks_wavfile_source")
_INDIFFERENT = re.compile(r"qtgui_(?!time_sink)|wxgui_|blocks_(null_sink|selector|tag_debug)")
_COUNTS_SAMPLES = re.compile(r"blocks_(keep_one_in_n|integrate|stream_to_vector)"
                             r"|digital_(binary_slicer|constellation_(soft_)?decoder)")
_COUNTS_BITS = re.compile(r"blocks_(keep_m_in_n|pack_k_bits|unpacked_to_packed|repack_bits"
                          r"|stream_to_tagged_stream|deinterleave|stream_to_streams)|fec_|trellis_")
_READS_PHASE = re.compile(r"blocks_complex_to_(real|imag|float|arg)")
_MATCHED = ("fir_filter_xxx", "fft_filter_xxx", "root_raised_cosine_filter")
_MODULATES = re.compile(r"_mod(ulator\w*)?$|chunks_to_symbols|constellation_encoder")
_TUNES = re.compile(r"xlating|rotator|freqshift")
_FINDS_CARRIER = re.compile(r"pll|costas|demod|receiver")
_FINDS_SYMBOLS = re.compile(r"sync|clock_recovery|demod(?!_cf)|receiver|_rx")
_FINDS_FRAMES = re.compile(r"correlate_access|header_payload|deframer|ofdm_rx|packet_rx|corr_est")


@dataclass
class _Conflict:
    block: Block
    leads: list[Lead]  # that should be equal
    suspects: list[Block]  # the blocks that are on some of those paths, and not on all

    def gaps(self) -> list[float]:
        return [one.get((), 0) - other.get((), 0) for one in self.leads for other in self.leads]


def _signature(block: Block) -> str:
    return repr((block.kind, sorted((key, str(value)) for key, value in block.fields.items()
                                    if key not in ("comment", "alias", "center_freq"))))


def _total(shares: Shares, of: list[Block]) -> Lead:
    total: Lead = {}
    for block in of:
        for key, value in shares.get(block, {}).items():
            total[key] = total.get(key, 0) + value
    return total


def _differ(one: Lead, other: Lead) -> bool:
    return any(abs(one.get(key, 0) - other.get(key, 0)) > 1e-6 for key in {*one, *other})


@dataclass
class _Timing:
    scope: Scope
    swaps: dict[str, Swap]
    restored: set[str] = field(default_factory=set)
    lowered: dict[str, int] = field(default_factory=dict)

    def _origin(self, block: Block) -> str:
        """Two stored signals may be lined up by hand, which takes a Delay or a Skip Head."""
        if block.kind == "analog_sig_source_x":  # those of one frequency keep their phases
            with contextlib.suppress(Stays):
                return str(abs(self.scope.number(self.scope.field(block, "freq")
                                                 / self.scope.field(block, "samp_rate"))))
        is_lined_up = block.kind.startswith(_STORED) and any(
            one.kind in _SHIFTERS for one in self.scope.graph.enabled())
        return "stored" if is_lined_up else _signature(block)

    def _ratio(self, block: Block) -> float | None:
        swap = self.swaps.get(block.name)
        return self.scope.number(swap.ratio) if swap else ratio_of(self.scope, block)

    def _own_lead(self, block: Block, ratio: float | None) -> Lead:
        swap = self.swaps.get(block.name)
        if swap and block.name not in self.restored:
            return ({(): self.scope.number(swap.delay) * min(ratio, 1)} if swap.delay and ratio
                    else {(_signature(block),): 1})
        change = self.lowered.get(block.name, 0)
        return {(): change if block.kind == "blocks_delay" else -change}

    def _leads(self, block: Block, known: dict[Block, dict[str, Shares]]) -> dict[str, Shares]:
        """Of its output, for each source that reaches it."""
        if block not in known:
            known[block] = {}  # streams form no rings, unless the file is wrong
            feeders = self.scope.streams.feeders(block)
            ratio = self._ratio(block)
            reaching: dict[str, Shares] = {} if feeders else {self._origin(block): {}}
            for feeder in reversed(feeders):
                reaching.update(self._leads(feeder, known))
            factor = () if ratio else (_signature(block),)
            for origin, shares in reaching.items():
                known[block][origin] = {
                    **{cause: {key + factor: value * (ratio or 1) for key, value in lead.items()}
                       for cause, lead in shares.items() if _differ(lead, {})},
                    block: self._own_lead(block, ratio)}
        return known[block]

    def _samples_symbols(self, block: Block) -> bool:
        """A decimating matched filter does, where no synchroniser follows."""
        swap = self.swaps.get(block.name)
        is_band = swap and isinstance(swap.ours, Setting) and not swap.ours.pulse
        return block.kind in _MATCHED and not is_band and (self._ratio(block) or 1) < 1 and not any(
            _FINDS_SYMBOLS.search(one.kind) for one in self.scope.streams.downstream(block))

    def _counts_from(self, block: Block) -> Block | None:
        """The source from whose first sample it counts samples, bits or a carrier's cycles."""
        def has_before(pattern: re.Pattern[str]) -> bool:
            return any(pattern.search(one.kind) for one in self.scope.streams.upstream(block))

        made = _STORED if has_before(_MODULATES) else _MADE
        if block.kind == "blocks_skiphead" or self._samples_symbols(block):
            sources, finders = _STORED, [_FINDS_FRAMES]
        elif _COUNTS_BITS.match(block.kind):
            sources, finders = made, [_FINDS_FRAMES]
        elif _COUNTS_SAMPLES.match(block.kind):
            sources, finders = made, [_FINDS_FRAMES, _FINDS_SYMBOLS]
        elif _READS_PHASE.match(block.kind) and has_before(_TUNES):
            sources, finders = ("analog_sig_source",), [_FINDS_CARRIER]
        else:
            return None
        return next((one for one in self.scope.streams.upstream(
            block, lambda one: not any(finder.search(one.kind) for finder in finders))
            if one.kind.startswith(sources)), None)

    def conflicts(self) -> Iterator[_Conflict]:
        streams, known = self.scope.streams, dict[Block, dict[str, Shares]]()
        for block in sorted(self.scope.graph.enabled(), key=lambda b: len(streams.upstream(b))):
            if source := self._counts_from(block):
                suspects = [block, *streams.upstream(block)]
                lead = _total(self._leads(block, known).get(self._origin(source), {}), suspects)
                if _differ(lead, {}):
                    yield _Conflict(block, [lead, {}], suspects)
            feeders = streams.feeders(block)
            if len(feeders) < 2 or _INDIFFERENT.match(block.kind):
                continue
            for origin in self._leads(block, known):
                paths = [one for one in feeders if origin in self._leads(one, known)]
                on = [[one, *streams.upstream(one)] for one in paths]
                suspects = list(dict.fromkeys(one for path in on for one in path
                                              if not all(one in other for other in on)))
                leads = [_total(self._leads(one, known)[origin], suspects) for one in paths]
                # A display of paths that nobody lined up loses nothing.
                if any(_differ(lead, leads[0]) for lead in leads) and (
                        not block.kind.startswith("qtgui_")
                        or any(one.kind in _SHIFTERS for one in suspects)):
                    yield _Conflict(block, leads, suspects)

    def lower(self, conflict: _Conflict) -> bool:
        """Tries each Delay and Skip Head, by each amount that the paths differ by."""
        before = {one.block for one in self.conflicts()}
        for shifter in conflict.suspects:
            if shifter.kind not in _SHIFTERS or shifter.name in self.lowered:
                continue
            between = [one for one in self.scope.streams.downstream(shifter)
                       if one in conflict.suspects and one is not conflict.block]
            scale = 1.0
            for one in between:
                scale *= self._ratio(one) or 1
            for gap in sorted({round(gap / scale) for gap in conflict.gaps() if gap > 0}):
                self.lowered[shifter.name] = gap
                if self._may_lower(shifter, gap, conflict) and {
                        one.block for one in self.conflicts()} <= before - {conflict.block}:
                    return True
                del self.lowered[shifter.name]
        return False

    def _may_lower(self, shifter: Block, gap: int, conflict: _Conflict) -> bool:
        """Where a slider moves the old delay, only a Delay that followed it can go."""
        try:
            amount = self.scope.field(shifter, _SHIFTERS[shifter.kind])
            moving = self.scope.controls(*(self.swaps[one.name].delay for one in conflict.suspects
                                           if one.name in self.swaps))
            return self.scope.number(amount) >= gap and (not moving or (
                self.scope.number(amount) == gap and self.scope.controls(amount) == moving))
        except Stays:
            return False

    def is_on_a_slider(self, conflict: _Conflict) -> Block | None:
        """The control by which the user lines up a display."""
        return next((control for one in conflict.suspects if one.kind in _SHIFTERS
                     and conflict.block.kind.startswith("qtgui_")
                     for control in self.scope.controls(
                         self.scope.field(one, _SHIFTERS[one.kind]))), None)


def _restore(scope: Scope, swap: Swap, reader: Block) -> None:
    assert swap.delay and isinstance(swap.ours, Setting)
    goes_up = scope.number(swap.ratio) >= 1 and not swap.ours.centre
    delay = swap.delay if scope.may_differ(swap.delay) else Expr.of(scope.number(swap.delay))
    kind = "short" if swap.ours.input_format == "s16" and not goes_up else TYPES[
        swap.ours.samples[goes_up]]
    (swap.after if goes_up else swap.before).append(part("blocks_delay", type=kind, delay=delay))
    swap.notes.append(f"a Delay keeps its {scope.number(delay):g} samples, for {reader.name}")


def _correct(timing: _Timing, shifter: Block, change: int, conflict: _Conflict) -> None:
    scope, key = timing.scope, _SHIFTERS[shifter.kind]
    causes = [timing.swaps[one.name] for one in conflict.suspects if one.name in timing.swaps
              and one.name not in timing.restored]
    amount = scope.field(shifter, key)
    left = scope.number(amount) - change
    # One that only followed the old taps goes to 0. Any other keeps its expression.
    is_users = amount.names() and (left or scope.may_differ(amount)
                                   and not scope.may_differ(*(one.delay for one in causes)))
    causes[0].edits.append((shifter, key, str(most(amount - change, 0) if is_users else
                                              Expr.of(left))))
    causes[0].notes.append(f"{shifter.name} goes from {left + change:g} to {left:g}, since ours "
                           "has no delay")


def keep_in_step(scope: Scope, swaps: list[Swap]) -> dict[Swap, str]:
    """Adds to the swaps what keeps the paths in step. Returns those that must stay, and why."""
    staying: dict[Swap, str] = {}
    restored: dict[str, Block] = {}
    while True:
        timing = _Timing(scope, {swap.name: swap for swap in swaps if swap not in staying},
                         set(restored))
        lowered: list[tuple[str, _Conflict]] = []
        shown: dict[Block, _Conflict] = {}
        while conflict := next((one for one in timing.conflicts() if one.block not in shown), None):
            if timing.lower(conflict):
                lowered.append((list(timing.lowered)[-1], conflict))
            elif timing.is_on_a_slider(conflict):
                shown[conflict.block] = conflict
            else:
                break
        if not conflict:
            break
        # Each round settles at least one swap, so the rounds end.
        causes = [timing.swaps[one.name] for one in conflict.suspects
                  if one.name in timing.swaps and one.name not in restored] or [
            swap for swap in timing.swaps.values() if swap.name not in restored]
        inexact = [swap for swap in causes if not swap.delay or "length_tag_key" in swap.more]
        staying.update(dict.fromkeys(inexact, f"{conflict.block.name} counts on its delay"))
        restored.update({} if inexact else {swap.name: conflict.block for swap in causes})
    for name, reader in restored.items():
        _restore(scope, timing.swaps[name], reader)
    for name, conflict in lowered:
        _correct(timing, scope.graph.blocks[name], timing.lowered[name], conflict)
    for display, conflict in shown.items():
        control = timing.is_on_a_slider(conflict)
        for swap in [timing.swaps[one.name] for one in conflict.suspects
                     if one.name in timing.swaps][:1]:
            swap.notes.append(f"ours has less delay: set the control '{control and control.name}' "
                              f"lower, until the traces of {display.name} line up")
    return staying
