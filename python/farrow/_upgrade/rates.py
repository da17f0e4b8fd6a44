# SPDX-License-Identifier: GPL-3.0-or-later
"""What is known of the rates of the blocks around ours."""
from __future__ import annotations

import re

from .expression import ONE, Expr
from .flowgraph import Block
from .scope import Scope, Stays

# Blocks that give one output for each input.
_IN_STEP = re.compile(
    r"blocks_(add|sub|multiply|divide|conjugate|abs|delay|skiphead|head|throttle|copy|mute|rotator"
    r"|freqshift|selector|tag_gate|nlog10|rms|moving_average|threshold|xor|and|or|not"
    r"|complex_to_(real|imag|float|mag|arg)|(float|char|uchar|short|int|magphase)_to_"
    r"(complex|float|char|uchar|short|int)|tagged_stream_multiply_length|swapiq|phase_shift)"
    r"|analog_(agc|feedforward_agc|pll|quadrature_demod|fm_(de|pre)emph|rail|simple_squelch"
    r"|frequency_modulator|phase_modulator)|dc_blocker|hilbert|iir_filter|single_pole_iir"
    r"|digital_(costas_loop|fll_band_edge|binary_slicer|diff_|map_bb|constellation_decoder"
    r"|corr_est)|pad_s")
_UP, _DOWN = ("interp",), ("decim", "audio_decimation", "audio_decim")
_RATES = ("samp_rate", "sample_rate", "samples_per_second")


def is_in_step(block: Block) -> bool:
    return bool(_IN_STEP.match(block.kind))


def ratio_of(scope: Scope, block: Block) -> float | None:
    """Its outputs for each input, if they are known."""
    def product(keys: tuple[str, ...]) -> Expr:
        return next((scope.field(block, key) for key in keys if key in block.fields), ONE)

    if is_in_step(block):
        return 1
    try:
        if block.kind == "blocks_keep_one_in_n":
            return scope.number(ONE / scope.field(block, "n"))
        if block.kind.startswith("farrow_") and "output_rate" in block.fields:
            return 1 if block.text("output_rate") == "None" else scope.number(
                scope.field(block, "output_rate") / scope.field(block, "input_rate"))
        if "rrate" in block.fields:
            return scope.number(scope.field(block, "rrate"))
        # The stock filters have both fields, and their type says which counts.
        up, down = product(_UP), product(_DOWN)
        if "fir_filter" in block.text("type"):
            up, down = (up, ONE) if block.text("type").startswith("interp") else (ONE, down)
        return scope.number(up / down) if {*_UP, *_DOWN} & set(block.fields) else None
    except Stays:
        return None


def input_rate(scope: Scope, block: Block) -> float | None:
    """In Hz, from the nearest source or Throttle before it."""
    factor: float | None = 1
    for _ in scope.graph.blocks:
        feeders = scope.streams.feeders(block)
        if not feeders or not factor:
            break
        block = feeders[0]
        if block.kind.startswith("blocks_throttle") or not scope.streams.feeders(block):
            try:
                return next((factor * scope.number(scope.field(block, key)) for key in _RATES
                             if key in block.fields), None)
            except Stays:
                break
        factor *= ratio_of(scope, block) or 0
    return None
