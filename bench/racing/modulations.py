# SPDX-License-Identifier: GPL-3.0-or-later
"""The synchroniser on each modulation, against an ideal receiver and the stock chain.

Each cell is the loss in dB at a symbol error rate of 1%: the noise that would give a receiver that
knows the timing, carrier and level as many errors. It is good to about 0.07 dB, and 6 stands for 6
or more. Ours comes first, and the stock chain's is in brackets.

Ours is told the modulation, its pulse and the range of the carrier. It gets one turn of the
constellation for a whole stream or burst, and a symbol that is lost or doubled is an error.
The stock chain is a band-edge FLL, the matched filter, Symbol Sync and a Costas loop, at the best
of 18 settings for each cell. It gets its best delay, turn and gain for every 250 symbols, so its
slips cost little. It has no loop for the phase of APSK or of OQPSK's arms.

| Column | Signal |
|---|---|
| Plain | 20,000 symbols, less the first 2000. The clock is 100 ppm off. The carrier is left alone |
| Off | The same with the clock 0.1% off, and the carrier 20% of the symbol rate |
| Weak | The same with 4 dB more noise, so it is a loss at a higher error rate |
| Bursts | 20 of 1000 symbols with no preamble, each up to 0.1% and 10% off |

On real samples, a DC offset of that share of the amplitude takes the carrier's place. There are 4
samples a symbol, or 8 if they are real.
"""
from __future__ import annotations

import itertools
import tempfile
from collections.abc import Callable, Sequence, Iterator
from functools import partial
from multiprocessing import Pool
from typing import Any

import numpy as np
from gnuradio import blocks, digital, farrow, gr
from gnuradio import filter as stock
from waveforms import BT, FINE, KINDS, REAL, Link

from .graphs import ITEM, Graph, costs
from .quality import Signal
from .tables import print_table

COLUMNS: dict[str, dict[str, Any]] = {
    "Plain": {"count": 20_000}, "Off": {"count": 20_000, "carrier": 0.2, "clock": 1e-3},
    "Weak": {"count": 20_000, "carrier": 0.2, "clock": 1e-3, "above_db": -4},
    "Bursts": {"count": 20, "burst": 1000, "carrier": 0.1, "clock": 1e-3}}
ROLLOFFS = [0.05, 0.2, 0.35, 0.5]
PIECE = 250


def through(x: Signal, block: gr.block) -> Signal:
    source, sink = ((blocks.vector_source_c, blocks.vector_sink_c()) if np.iscomplexobj(x)
                    else (blocks.vector_source_f, blocks.vector_sink_f()))
    top = gr.top_block()
    top.connect(source(x), block, sink)
    top.run()
    return np.array(sink.data())


def stock_timing(link: Link, loop_bw: float) -> gr.block:
    if link.name in REAL:
        return digital.symbol_sync_ff(digital.TED_GARDNER, link.sps, loop_bw, 1, 1, 0.01)
    is_staggered = link.name in BT or link.name == "oqpsk"
    return digital.symbol_sync_cc(
        digital.TED_DANDREA_AND_MENGALI_GEN_MSK if is_staggered else digital.TED_GARDNER,
        link.sps / (2 if link.name == "oqpsk" else 1), loop_bw, 1, 1, 0.01)


def stock_symbols(link: Link) -> Iterator[Signal]:
    """At each setting. OQPSK comes as half symbols, and what spins is made to stand still."""
    gr.logging().set_default_level(gr.log_levels.err)  # its MSK detector warns of its cost
    x = link.samples()
    taps = link.pulse[::-FINE // int(link.sps)] / link.sps
    for fll_bw in (0.015, 0.03) if link.carrier and link.name not in REAL else (0,):
        y = x
        if fll_bw:
            y = through(x / x.std(), digital.fll_band_edge_cc(
                link.sps, link.rolloff or 0.5, 11 * int(link.sps) + 1, fll_bw))
        elif link.name in REAL:
            y = x - np.convolve(x, np.ones(2048) / 2048, "same")
        y = np.convolve(y, taps, "same")
        for loop_bw in 0.002, 0.008, 0.03:
            z = through(y / y.std(), stock_timing(link, loop_bw))
            k = np.arange(len(z))
            z = z / (1j**(k % 4) if link.name == "oqpsk" else link.spin(k))
            order = 2 if link.name == "oqpsk" else KINDS[link.name][1]
            for costas_bw in (0.02, 0.05, 0.12) if fll_bw else ():
                yield through(z, digital.costas_loop_cc(costas_bw, order))
            if not fll_bw:
                yield z


def stock_errors(link: Link, y: Signal) -> list[Signal]:
    errors, halves = [], 2 if link.name == "oqpsk" else 1
    for sent, start, period, first, _, _ in link.parts:
        want = sent
        if halves == 2:
            want = np.c_[sent.real, sent.imag].ravel() * (-1)**(np.arange(2 * len(sent)) // 2)
        wrong, guess, reach = [], int((start + first) / link.sps * halves), 300
        for piece in np.split(want, len(sent) // PIECE):
            begin = min(max(guess - reach, 0), len(y) - len(piece))
            near = y[begin:guess + reach + len(piece)]
            lag = int(np.abs(np.correlate(near, piece)).argmax())
            got = near[lag:lag + len(piece)]
            got = got * np.vdot(piece, piece) / (np.vdot(piece, got) + 1e-12)
            wrong.append((got.real * piece < 0).reshape(-1, 2).any(axis=1) if halves == 2
                         else link.wrong(piece, got + 0j))
            found = wrong[-1].mean() < 0.4
            guess, reach = (begin + lag if found else guess) + len(piece), 30 if found else 300
        errors.append(np.concatenate(wrong))
    return errors


def row(name: str, rolloff: float | None) -> list[str]:
    cells = [name, f"{rolloff or ''}"]
    for column in COLUMNS.values():
        link = Link(name, rolloff, 8 if name in REAL else 4, **column)
        theirs = min(link.loss_db(stock_errors(link, y)) for y in stock_symbols(link))
        cells.append(f"{max(link.loss_db(link.errors(link.received())), 0):.2f} "
                     f"({max(theirs, 0):.2f})")
    return cells


def short_bursts(name: str, above_db: float) -> list[str]:
    cells = [f"{name}, {KINDS[name][2] + above_db:.1f} dB"]
    for rolloff in 0.05, 0.1, *ROLLOFFS[1:]:
        link = Link(name, rolloff, 4, above_db, carrier=0.1, burst=200, count=400)
        mine, ideal = (np.mean([wrong.any() for wrong in errors])
                       for errors in (link.errors(link.received()), link.ideal_errors()))
        cells.append(f"{mine:.1%} ({ideal:.1%})")
    return cells


def cpu_row(title: str, link: Link) -> list[str]:
    taps = stock.firdes.root_raised_cosine(1, 4, 1, 0.35, 45)
    chains: list[Callable[[], list[gr.block]]] = [
        lambda: [farrow.symbol_sync_cc(4, **link.settings())],
        lambda: [digital.fll_band_edge_cc(4, 0.35, 45, 0.015), stock.fft_filter_ccf(2, taps),
                 digital.symbol_sync_cc(digital.TED_GARDNER, 2, 0.008, 1, 1, 0.01),
                 digital.costas_loop_cc(0.015, 4)]]
    with tempfile.NamedTemporaryFile() as file:
        link.samples().astype(np.complex64).tofile(file.name)
        source = partial(blocks.file_source, ITEM, file.name, True)
        mine, theirs = costs([Graph(chain, source) for chain in chains], 9)
    return [title, f"{4 * mine:.0f}", f"{4 * theirs:.0f}", f"{mine / theirs:.0%}"]


def run() -> None:
    print_table("CPU ns a symbol in a flowgraph, with the carrier on",
                ["Signal", "Ours", "The stock chain", "Ours, as a share of it"],
                [cpu_row("QPSK", Link("qpsk", carrier=0.2)),
                 cpu_row("QPSK bursts", Link("qpsk", carrier=0.2, burst=200, count=50)),
                 cpu_row("64-QAM", Link("64qam", carrier=0.2)),
                 cpu_row("64-QAM bursts", Link("64qam", carrier=0.2, burst=1000, count=20)),
                 cpu_row("OQPSK", Link("oqpsk", carrier=0.2))])
    pulses: dict[str, Sequence[float | None]] = {
        **dict.fromkeys([*BT, *REAL], [None]), "4fsk": [None, 0.2]}
    rows = [(name, rolloff) for name in KINDS for rolloff in pulses.get(name, ROLLOFFS)]
    with Pool(2, maxtasksperchild=1) as pool:
        print_table("Loss in dB", ["Modulation", "Rolloff", *COLUMNS],
                    pool.starmap(row, rows, chunksize=1))
        print_table("Bursts of 200 symbols that have an error, with the ideal receiver's in "
                    "brackets. There is no preamble, and carriers are up to 10% off",
                    ["Es/N0",
                     *(f"Rolloff {r}" for r in itertools.chain([0.05, 0.1], ROLLOFFS[1:]))],
                    pool.starmap(short_bursts, [("bpsk", 6), ("qpsk", 5), ("8psk", 5),
                                                ("pi4_dqpsk", 5), ("oqpsk", 6)]))
