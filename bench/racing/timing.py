# SPDX-License-Identifier: GPL-3.0-or-later
"""The synchroniser against GNU Radio's routes to the same symbols, and the delay.

The signal is made from the analytic pulse, with a rolloff of 0.35 and a clock that is 200 ppm slow.
In the flowgraph every route has a Gardner detector, a noise bandwidth of 0.01 and a 40-tap matched
filter. CPU time is the whole process's, with a file source. The error rate is that of 10⁶ symbols
at the Es/N0 where theory gives 10⁻³.
"""
from __future__ import annotations

import tempfile
import time
from collections.abc import Callable
from functools import partial

import modem
import numpy as np
from gnuradio import blocks, digital, farrow, gr
from gnuradio import filter as stock

from .entries import forced, vector_sets
from .flowgraphs import Chain
from .graphs import ITEM, Graph, costs
from .quality import Signal
from .tables import print_table

PERIOD = 4
LOOP_BW = 0.01
DETECTORS = [*modem.DETECTORS, "feedforward"]
GARDNER_GAIN = 1.078  # per symbol, at a rolloff of 0.35


def stock_sync(period: float, *interpolator: object) -> gr.block:
    # It takes the gain per sample. Its natural frequency is 1.6 times the noise bandwidth.
    return digital.symbol_sync_cc(
        digital.TED_GARDNER, period, 1.6 * LOOP_BW, 1, GARDNER_GAIN / period, 0.02 * period, 1,
        digital.constellation_qpsk().base(), *interpolator)


def stock_routes() -> dict[str, Chain]:
    """With a matched filter as long as ours."""
    def taps(phases: int) -> list[float]:
        t = (np.arange(40 * phases) - 20 * phases) / (PERIOD * phases)
        return list(modem.root_raised_cosine(t, 0.35) / PERIOD)

    def two_blocks(make: Callable[..., gr.block], factor: int) -> Chain:
        return lambda: [make(factor, taps(1)), stock_sync(PERIOD / factor, digital.IR_MMSE_8TAP)]

    routes = {f"{name}_filter{' ÷2' * (factor - 1)}, symbol_sync": two_blocks(make, factor)
              for name, make in [("fir", stock.fir_filter_ccf), ("fft", stock.fft_filter_ccf)]
              for factor in (1, 2)}
    routes["symbol_sync, polyphase matched filter"] = lambda: [
        stock_sync(PERIOD, digital.IR_PFB_MF, 32, taps(32))]
    return routes


def symbols_from(chain: Chain, x: Signal) -> Signal:
    top, sink = gr.top_block(), blocks.vector_sink_c()
    top.connect(blocks.vector_source_c(x), *chain(), sink)
    top.run()
    return np.array(sink.data())


def aligned(sent: Signal, y: Signal) -> tuple[Signal, Signal]:
    """The symbols sent and received, after acquisition, at the delay that fits best."""
    delay = int(np.argmax(np.abs(np.correlate(y[2970:4030], sent[3000:4000])))) - 30
    return sent[3000:-3000], y[3000 + delay:len(sent) - 3000 + delay]


def flowgraphs(sent: Signal, x: Signal) -> None:
    chains: dict[str, Chain] = {
        "farrow.symbol_sync_cc": lambda: [farrow.symbol_sync_cc(PERIOD, LOOP_BW)], **stock_routes()}
    with tempfile.NamedTemporaryFile() as file:
        x[:1 << 16].tofile(file.name)
        source = partial(blocks.file_source, ITEM, file.name, True)
        speeds = 1e9 / PERIOD / np.array(costs([Graph(c, source) for c in chains.values()], 15))
    print_table(
        "QPSK at 4 samples a symbol, in a flowgraph",
        ["Blocks", "CPU ns a symbol", "Ours, as a share of it", "Bit error rate"],
        [[name, f"{1e9 / speed:.1f}", f"{speed / speeds[0]:.0%}",
          f"{modem.error_rate('QPSK', *aligned(sent, symbols_from(chain, x))):.3e}"]
         for (name, chain), speed in zip(chains.items(), speeds)])


def searching(x: Signal) -> None:
    noise = np.random.default_rng(0).standard_normal(2 << 16).astype(np.float32)
    with tempfile.NamedTemporaryFile() as signal, tempfile.NamedTemporaryFile() as silence:
        x[:1 << 16].tofile(signal.name)
        noise.tofile(silence.name)
        searches = partial(farrow.symbol_sync_cc, PERIOD, LOOP_BW)
        usual, *others = costs([
            Graph(chain, partial(blocks.file_source, ITEM, file.name, True)) for chain, file in [
                (lambda: [searches()], signal), (lambda: [searches()], silence),
                (lambda: [searches(acquisition=0)], signal)]], 15)
    print_table("What the search for a signal costs: CPU time, as a share of ours above",
                ["In noise alone, where it never rests", "With acquisition=0, which turns it off"],
                [[f"{cost / usual:.0%}" for cost in others]])


def best_times(calls: list[Callable[[], object]]) -> Signal:
    def timed(call: Callable[[], object]) -> float:
        start = time.perf_counter()
        call()
        return time.perf_counter() - start

    return np.asarray(np.min([[timed(call) for call in calls] for _ in range(200)], axis=0))


def kernels(x: Signal) -> None:
    delays = np.linspace(-9, 9, len(x), dtype=np.float32)
    names = [*[f"symbol_sync, {name}" for name in DETECTORS], "delay, steady",
             "delay, swept by its port"]
    calls: list[Callable[[], object]] = []
    back_ends = [*vector_sets(), "volk"]
    for back_end in back_ends:
        with forced(back_end):
            calls += [partial(farrow.kernel.symbol_sync_cc(PERIOD, detector=name).process, x)
                      for name in DETECTORS]
            calls += [partial(farrow.kernel.delay_cc(0.3, 9).process, x, port)
                      for port in (None, delays)]
    speeds: Signal = len(x) / 1e6 / best_times(calls).reshape(len(back_ends), -1).T
    print_table("Timing kernels: MS/s in", ["Kernel", *back_ends],
                [[name, *[f"{speed:.0f}" for speed in row]] for name, row in zip(names, speeds)])


def run() -> None:
    sent = modem.symbols("QPSK", 1_000_000)
    x = modem.with_noise(modem.signal(sent, PERIOD * 1.0002), PERIOD,
                         modem.snr_for("QPSK", 1e-3)).astype(np.complex64)
    flowgraphs(sent, x)
    searching(x)
    kernels(x[:1 << 14])
