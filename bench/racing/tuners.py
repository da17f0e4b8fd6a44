# SPDX-License-Identifier: GPL-3.0-or-later
"""Many channels at any centre, against plain overlap-save and against a tuner for each.

Centres are random, calls have 65,536 samples, and the best of 12 rounds counts. The baseline is
overlap-save as ka9q-radio sizes it, on FFTW with measured plans: a transform of 25 ms for each
20 ms, then a product and an inverse for each channel. It does no fine tuning, and its rates must be
multiples of 200 Hz. FFTW takes most of the time in both.

"Bins, then bandpasses" is a polynomial filter bank at twice its spacing, with a bandpass on each
channel. It loses, so the planner leaves it out.
"""
from __future__ import annotations

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import _contenders as native
import numpy as np
from gnuradio import blocks, farrow, gr
from gnuradio import filter as stock
from gnuradio.farrow import design
from scipy.signal import firwin

from .entries import Course, Entry, forced, race
from .graphs import ITEM, Graph, costs
from .quality import Signal, measure
from .tables import print_table

JOBS = [(10e6, False, 100, 24e3), (20e6, True, 256, 24e3), (64.8e6, True, 106, 12e3)]
RATE, CHANNEL_RATE = 10e6, 24e3
CALL = 65536


def channels_for(count: int, rate: float = RATE, output_rate: float = CHANNEL_RATE,
                 real: bool = False, enabled: int | None = None) -> list[farrow.channel]:
    """At random centres, clear of 0 Hz and of half the rate. The first is a multiple of 200 Hz."""
    rng = np.random.default_rng(0)
    centers = rng.uniform(0.01, 0.49, count) * rate * (1 if real else rng.choice([-1, 1], count))
    centers[0] = 1e6
    return [farrow.channel(center, output_rate, enabled=enabled is None or index < enabled)
            for index, center in enumerate(centers)]


def entry(rate: float, output_rate: float, real: bool, make: Callable[[], Any]) -> Entry:
    return Entry("", "", Course(output_rate / rate, real=real, samples=CALL), make)


def ours(rate: float, channels: list[farrow.channel], real: bool = False,
         back_end: str = "auto") -> Entry:
    def make() -> Any:
        with forced(back_end):
            return native.tuner_bank(rate, channels, real)

    return entry(rate, channels[0].output_rate, real, make)


def baseline(rate: float, channels: list[farrow.channel], real: bool) -> Entry:
    output_rate = channels[0].output_rate
    size = round(output_rate / 40)
    taps = firwin(size // 5 + 1, 0.9, window=("kaiser", 8.5))
    return entry(rate, output_rate, real, partial(
        native.overlap_save, rate, [one.center_freq for one in channels],
        list(np.fft.fft(taps, size) * 40 / rate), real))


def separate(channels: list[farrow.channel], bins: int = 0) -> Entry:
    """The bank's filter is flat to the far edge of a channel that lies between two bins."""
    edge = 0.5 + 0.6 * CHANNEL_RATE * bins / RATE
    bands = [design.band(0, edge, 1, 0.03), design.band(2 - edge, 16, 0, 1)]
    for segments in range(4, 20):
        prototype = design.minimax(segments, 7, bands)
        if np.abs(prototype.frequency_response(np.linspace(2 - edge, 16, 4000))).max() < 1e-4:
            break
    return entry(RATE, CHANNEL_RATE, False,
                 partial(native.separate_tuners, RATE, channels, bins, prototype))


def nanoseconds(entries: list[Entry], seconds: float = 0.1) -> list[float]:
    """A round must span many of the longest transforms."""
    return [1e9 / speed for speed in race(entries, 12, seconds)]


def spurs(one: Entry) -> str:
    convert, course = one.converter(), one.course

    def tuned(x: Signal) -> Signal:
        x = (x * np.exp(2j * np.pi * 1e6 / RATE * np.arange(len(x)))).astype(np.complex64)
        return convert(x)

    return f"{measure(tuned, course.ratio, course.spec, tones=4).spur_db:.0f}"


def against_the_baseline() -> None:
    rows = []
    for rate, real, count, output_rate in JOBS:
        channels = channels_for(count, rate, output_rate, real)
        us, on_volk, them = nanoseconds([ours(rate, channels, real),
                                         ours(rate, channels, real, "volk"),
                                         baseline(rate, channels, real)])
        rows.append([f"{rate / 1e6:g} MS/s {'real' if real else 'complex'}, {count} channels of "
                     f"{output_rate / 1e3:g} kS/s", f"{us:.2f}", f"{on_volk:.2f}", f"{them:.2f}",
                     f"{them / us:.2f}"])
    print_table("Tuner bank kernels: ns an input",
                ["Job", "Ours", "Ours on volk", "Baseline", "Baseline ÷ ours"], rows)


def by_rate() -> None:
    def lead(rate: float, real: bool, count: int) -> str:
        channels = channels_for(count, rate, real=real)
        us, them = nanoseconds([ours(rate, channels, real), baseline(rate, channels, real)], 0.03)
        return f"{them / us:.2f}"

    columns = [(real, count) for real in (False, True) for count in (20, 120, 500)]
    print_table("By the input rate, with channels of 24 kS/s: baseline ÷ ours",
                ["MS/s", *(f"{count}, {'real' if real else 'complex'}" for real, count in columns)],
                [[f"{rate:g}", *(lead(rate * 1e6, *column) for column in columns)]
                 for rate in (2.048, 2.4, 3.2, 6, 8, 12.5, 20, 30.72, 64.8)])


def structures() -> None:
    channels = channels_for(100)
    entries = {"Ours": ours(RATE, channels), "Baseline": baseline(RATE, channels, False),
               **{f"{bins} bins, then bandpasses": separate(channels, bins)
                  for bins in (32, 64, 128)}}
    print_table("Structures for the first job: ns an input (spurs in dB)", list(entries), [[
        f"{ns:.2f} ({spurs(one)})"
        for ns, one in zip(nanoseconds(list(entries.values())), entries.values())]])


def growth() -> None:
    rows = []
    for count in (1, 2, 4, 10, 100, 1000):
        channels = channels_for(count)
        entries = [ours(RATE, channels), ours(RATE, channels_for(count, output_rate=24001.3)),
                   ours(RATE, channels_for(count, enabled=1))]
        cells = nanoseconds(entries + [separate(channels)] * (count <= 100), 0.03)
        start = time.perf_counter()
        farrow.tuner_bank_cc(RATE, channels)
        rows.append([str(count), *[*(f"{ns:.2f}" for ns in cells), ""][:4],
                     f"{time.perf_counter() - start:.3f}"])
    print_table("By the number of channels, from 10 MS/s: ns an input",
                ["Channels", "At 24 kS/s", "At 24.0013 kS/s", "With one enabled",
                 "Separate bandpass kernels", "Seconds to make it again"], rows)


def stock_tuners(kind: str, centers: list[float]) -> Callable[[gr.top_block, gr.block], None]:
    """They decimate by a whole number, and so make 24.04 kS/s."""
    decimation = int(RATE / CHANNEL_RATE)
    taps = design.to_taps(design.lowpass(), decimation) / decimation
    make = stock.freq_xlating_fir_filter_ccf if kind == "fir" else stock.freq_xlating_fft_filter_ccc

    def connect(top: gr.top_block, source: gr.block) -> None:
        for center in centers:
            top.connect(source, make(decimation, list(taps), center, RATE), blocks.null_sink(ITEM))

    return connect


def in_a_flowgraph() -> None:
    channels = channels_for(100)
    centers = [one.center_freq for one in channels]
    us, fir = costs([Graph(lambda: [farrow.tuner_bank_cc(RATE, channels)], outputs=100),
                     Graph(list, outputs=0, beside=stock_tuners("fir", centers))], seconds=0.6)
    # The FFT filters take millions of inputs at a time.
    fft, = costs([Graph(list, outputs=0, beside=stock_tuners("fft", centers))], 1, 20)
    kernel, = nanoseconds([ours(RATE, channels)], 0.03)
    print_table("The first job in a flowgraph: CPU ns an input",
                ["Ours", "Our bound", "100 freq_xlating_fir_filter", "100 freq_xlating_fft_filter",
                 "The faster ÷ ours"],
                [[f"{us:.1f}", f"{1.5 * kernel + 15:.1f}", f"{fir:.0f}", f"{fft:.0f}",
                  f"{min(fir, fft) / us:.0f}"]])


def fast_beside_slow() -> None:
    """A limit of the user's own makes the block keep to the room that the scheduler offers."""
    def bank(fast: float, limited: bool) -> list[gr.block]:
        block = farrow.tuner_bank_cc(RATE, [farrow.channel(1e6, fast), farrow.channel(-2e6, 8e3)])
        if limited:
            block.set_max_noutput_items(1 << 30)
        return [block]

    rows = []
    for fast in (1e6, 2.5e6, 5e6):
        own, offered = costs([Graph(partial(bank, fast, limited), outputs=2)
                              for limited in (False, True)], 9)
        rows.append([f"{fast / 1e6:g} MS/s", f"{own:.2f}", f"{offered:.2f}",
                     f"{offered / own:.2f}"])
    print_table("A fast channel beside one of 8 kS/s, in a flowgraph: CPU ns an input",
                ["Fast channel", "Each port fills its own buffer", "With the slow port's room",
                 "Ratio"], rows)


def run() -> None:
    against_the_baseline()
    by_rate()
    structures()
    growth()
    in_a_flowgraph()
    fast_beside_slow()
