# SPDX-License-Identifier: GPL-3.0-or-later
"""Keeps a Correlation Estimator's tags on the same symbol.

Ours puts a tag on the nearest symbol. The stock synchronisers move it by up to tens of symbols,
which the user has made up for, and by a rule that depends on the release. So that is measured.
"""
from __future__ import annotations

from typing import Any

import numpy as np
import pmt
from gnuradio import blocks, gr
from gnuradio.filter import firdes
from numpy.typing import NDArray

from .expression import Expr
from .flowgraph import Block
from .scope import Scope, Stays
from .swap import Swap

_FIRST = 1  # the Tag marking delay of the sync word's first sample
_SETTLED = 1000  # symbols


def _filtered(x: NDArray[Any], period: int, rolloff: float) -> NDArray[Any]:
    taps = np.array(firdes.root_raised_cosine(1, period, 1, rolloff, 12 * period + 1))
    return np.convolve(x, taps)[len(taps) // 2:][:len(x)]


def _symbols_moved(scope: Scope, block: Block, period: int, rolloff: float, late: int) -> int:
    """How far the old block moves a timing tag that comes so many samples after a symbol."""
    sent = np.random.default_rng(1).choice([-1.0, 1.0], 2 * _SETTLED)
    x = _filtered(np.kron(sent, np.eye(period)[0] * period), period, rolloff or 0.35)
    x = x if rolloff else _filtered(x, period, 0.35)
    old = scope.build(block)
    is_real = old.input_signature().sizeof_stream_item(0) == gr.sizeof_float
    tag = gr.tag_utils.python_to_tag((_SETTLED * period + late, pmt.intern("time_est"),
                                      pmt.from_double(0)))
    top, sink = gr.top_block(), (blocks.vector_sink_f if is_real else blocks.vector_sink_c)()
    top.connect((blocks.vector_source_f if is_real else blocks.vector_source_c)(
        x.tolist(), False, 1, [tag]), old, sink)
    top.run()
    outputs = int(scope.number(scope.field(block, "osps")))
    fits = np.correlate(np.real(sink.data())[::outputs], sent[_SETTLED:][:200], "valid")
    if not sink.tags() or fits.max() < 3 * np.median(np.abs(fits)):
        raise Stays("what it does to a Correlation Estimator's tags cannot be measured")
    return int(sink.tags()[0].offset // outputs - np.argmax(fits))


def keep_on_its_symbol(scope: Scope, swap: Swap, period: Expr, rolloff: float) -> None:
    """A rolloff of 0 stands for a block with no matched filter."""
    block, streams = swap.old[0], scope.streams
    marker = next((one for one in streams.upstream(block) if one.kind == "digital_corr_est_cc"),
                  None)
    if not marker:
        return
    mark, samples = scope.field(marker, "mark_delay"), scope.number(period)
    if block.kind == "digital_clock_recovery_mm_xx" or not samples.is_integer() or (
            scope.may_differ(period)):
        raise Stays(f"the Tag marking delay of {marker.name} is set for it")
    step, before = int(samples), int(scope.number(mark))
    on_symbol = before  # Symbol Sync needs that too
    if block.kind == "digital_pfb_clock_sync_xxx":
        word = _filtered(np.array(scope.value(scope.field(marker, "symbols"))), step, rolloff)
        phase = _FIRST + int(np.argmax([np.sum(np.abs(word[k::step]) ** 2) for k in range(step)]))
        on_symbol -= (before - phase) % step
    after = on_symbol + step * _symbols_moved(scope, block, step, rolloff, before - on_symbol)
    if after == before:
        return
    others = [one for one in streams.downstream(marker, lambda one: one is not block)
              if one is not block and "sync" in one.kind]
    if others or not 0 <= after < len(scope.value(scope.field(marker, "symbols"))):
        raise Stays(f"the Tag marking delay of {marker.name} is set for it, and cannot be {after}")
    swap.edits.append((marker, "mark_delay", str(
        mark + (after - before) if after > before else mark - (before - after))))
    swap.notes.append(f"the Tag marking delay of {marker.name} goes from {before} to {after}, "
                      "which keeps its tags on the same symbol")
