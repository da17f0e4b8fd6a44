# SPDX-License-Identifier: GPL-3.0-or-later
"""One rule for each stock block. It returns a Swap, or raises Stays with the reason."""
from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

from gnuradio import blocks, filter, gr

from . import banks, synchronisers
from .expression import ONE, Expr, call, most
from .filters import Filter, swap_for
from .flowgraph import Block
from .scope import Scope, Stays
from .swap import Swap
from .taps import Band, Pulse, built_in, designed_by, traced

Rule = Callable[[Scope, Block], Swap]


def _filter(describe: Callable[[Scope, Block], Filter]) -> Rule:
    return lambda scope, block: swap_for(scope, block, describe(scope, block))


def _samples(scope: Scope, block: Block) -> str:
    return (scope.choice(block, "type") or "ccc")[-3:-1]


def _taps(scope: Scope, block: Block) -> Band | Pulse:
    taps = traced(scope, scope.field(block, "taps"))
    if not taps:
        raise Stays("it has no taps")
    return taps


def _designing(function: str) -> Rule:
    """The blocks that have cutoffs for fields."""
    def describe(scope: Scope, block: Block) -> Filter:
        kind = scope.choice(block, "type")
        is_one_sided = function.startswith("band") and kind.endswith("c")
        taps = designed_by(scope, block, "complex_" * is_one_sided + function)
        if kind.startswith("interp"):
            up = scope.field(block, "interp")
            return Filter(_samples(scope, block), taps, up, up, is_fir=True)
        return Filter(_samples(scope, block), taps, ONE / scope.field(block, "decim"), is_fir=True)

    return _filter(describe)


def _fir(scope: Scope, block: Block) -> Filter:
    return Filter(_samples(scope, block), _taps(scope, block), ONE / scope.field(block, "decim"),
                  is_fir=True)


def _fft(scope: Scope, block: Block) -> Filter:
    if isinstance(_taps(scope, block), Pulse):
        raise Stays("its taps are a pulse, which ours would run no faster")
    return _fir(scope, block)


def _interpolating(scope: Scope, block: Block) -> Filter:
    up = scope.field(block, "interp")
    return Filter(_samples(scope, block), _taps(scope, block), up, up, is_fir=True)


def _xlating(scope: Scope, block: Block) -> Filter:
    # The FFT one also turns the carrier by its delay, which a Delay ahead of ours would not.
    return replace(_fir(scope, block), centre=scope.field(block, "center_freq"),
                   rate=scope.field(block, "samp_rate"), is_fir="fir" in block.kind)


def _rational(scope: Scope, block: Block) -> Filter:
    up, flat = scope.field(block, "interp"), scope.field(block, "fbw")
    flat = flat if 0 < (scope.value(flat) or 0) < 0.5 else Expr("0.4")
    cutoff, width = (flat + 0.5) / 2, Expr("0.5") - flat
    taps = traced(scope, scope.field(block, "taps")) or built_in(
        cutoff, width, call("firdes.low_pass", 1, 32, cutoff, width, "window.WIN_KAISER", 7))
    if _samples(scope, block) == "fc" and isinstance(taps, Band) and taps.is_built_in:
        raise Stays("our resampler does not make real samples complex")
    return Filter(_samples(scope, block), taps, up / scope.field(block, "decim"), up)


def _arbitrary(scope: Scope, block: Block) -> Filter:
    ratio = scope.field(block, "rrate")
    # GRC's code for the block leaves out its attenuation, which is then 100 dB.
    taps = traced(scope, scope.field(block, "taps")) or (
        built_in(0.4, 0.24, Expr("firdes.low_pass_2(1, 32, 0.4, 0.2, 100, "
                                 "window.WIN_BLACKMAN_HARRIS)")) if scope.number(ratio) < 1 else
        built_in(0.5, 0.2, Expr("optfir.low_pass(1, 32, 0.4, 0.6, 0.1, 100)")))
    return Filter(_samples(scope, block), taps, ratio, scope.field(block, "nfilts"))


def _fractional_taps(phases: int) -> list[float]:
    top, sink = gr.top_block(), blocks.vector_sink_f()
    top.connect(blocks.vector_source_f([0] * 8 + [1 / phases] + [0] * 16),
                filter.mmse_resampler_ff(0, 1 / phases), sink)
    top.run()
    return list(sink.data())


def _fractional(scope: Scope, block: Block) -> Swap:
    ratio = scope.field(block, "interp_ratio" if "interp_ratio" in block.fields else "resamp_ratio")
    step = scope.number(ratio)
    if scope.same(ratio, ONE):
        raise Stays("it only delays")
    if not 0 < step <= 8:  # its 8 taps then reach every input
        raise Stays("it skips most of its input unfiltered, which takes less time than any filter")
    # It has no filter against aliases, so going down it is flat over all of its output's band.
    flat = 0.4 if step <= 1.25 else 0.45
    band = replace(built_in(0.5, 1 - 2 * flat, Expr(str(_fractional_taps(32)))),
                   rate=Expr("32") * most(ratio, 1))
    swap = swap_for(scope, block, Filter(
        "cc" if scope.choice(block, "type") == "complex" else "ff", band, ONE / ratio, Expr("32"),
        keeps=flat if step > 1 else math.inf))
    swap.notes += ["what would alias is now stopped"] * (step > 1.25)
    return swap


def _polyphase_down(scope: Scope, block: Block) -> Filter:
    down, channel = scope.field(block, "decim"), scope.field(block, "channel")
    taps = traced(scope, scope.field(block, "taps")) or banks.polyphase_design(scope, block)
    rate = taps.rate if isinstance(taps, Band) and not taps.is_built_in else ONE
    if channel.number() == 0:
        return Filter("cc", taps, ONE / down)
    return Filter("cc", taps, ONE / down, centre=rate * channel / down, rate=rate)


def _polyphase_up(scope: Scope, block: Block) -> Filter:
    up = scope.field(block, "interp")
    taps = traced(scope, scope.field(block, "taps")) or banks.polyphase_design(scope, block)
    return Filter("cc", taps, up, up)


RULES: dict[str, Rule] = {
    "low_pass_filter": _designing("low_pass"),
    "filter_fft_low_pass_filter": _designing("low_pass"),
    "high_pass_filter": _designing("high_pass"),
    "band_pass_filter": _designing("band_pass"),
    "band_reject_filter": _designing("band_reject"),
    "root_raised_cosine_filter": _designing("root_raised_cosine"),
    "fir_filter_xxx": _filter(_fir),
    "fft_filter_xxx": _filter(_fft),
    "interp_fir_filter_xxx": _filter(_interpolating),
    "rational_resampler_xxx": _filter(_rational),
    "pfb_arb_resampler_xxx": _filter(_arbitrary),
    "mmse_resampler_xx": _fractional,
    "pfb_interpolator_ccf": _filter(_polyphase_up),
    "freq_xlating_fir_filter_xxx": _filter(_xlating),
    "freq_xlating_fft_filter_ccc": _filter(_xlating),
    "pfb_decimator_ccf": _filter(_polyphase_down),
    "pfb_channelizer_ccf": banks.channelizer,
    "pfb_channelizer_hier_ccf": banks.hierarchical_channelizer,
    "pfb_synthesizer_ccf": banks.synthesizer,
    "digital_symbol_sync_xx": synchronisers.symbol_sync,
    "digital_pfb_clock_sync_xxx": synchronisers.clock_sync,
    "digital_clock_recovery_mm_xx": synchronisers.clock_recovery,
}
# As GNU Radio 3.7 called them.
FORMER_NAMES = {"rational_resampler_base_xxx": "rational_resampler_xxx",
                "fractional_resampler_xx": "mmse_resampler_xx",
                "fractional_interpolator_xx": "mmse_resampler_xx",
                "mmse_interpolator_xx": "mmse_resampler_xx"}


def rule_for(block: Block) -> Rule | None:
    return RULES.get(FORMER_NAMES.get(block.kind, block.kind))
