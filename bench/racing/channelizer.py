# SPDX-License-Identifier: GPL-3.0-or-later
"""Every channel of a wide signal, against GNU Radio's channelizer and liquid-dsp's.

These are kernels with one prototype, in calls of at least 64 periods of the spacing. The best of 40
rounds counts. GNU Radio's is the loop of `pfb_channelizer_ccf` on its own kernel, after splitting
the stream. At a rate of 1.536 it has a `pfb_arb_resampler` kernel on each channel. Both peers' taps
are padded to whatever length runs fastest, and liquid-dsp is spared copying its channels to ports.
"""
from __future__ import annotations

import time
from functools import partial

import _contenders as native
import numpy as np
from gnuradio import farrow
from gnuradio.farrow import design

from .entries import Course, Entry, pfb_choice, race
from .limits import afresh, peak_megabytes
from .quality import Signal, measure
from .tables import print_table


def course_for(bins: int, rate: float) -> Course:
    """Calls of 64 periods or more, with the default edges in terms of the channels' rate.

    A resampler on each channel needs longer calls, to pay for bringing its taps into the cache.
    """
    return Course(rate / bins, farrow.filter_spec(0.4 / rate, 0.6 / rate), False,
                  max(4096, 64 * bins) if rate in (1, 2) else 1024 * bins)


def quality_of(entry: Entry, bins: int) -> str:
    convert = entry.converter()

    def channel_1(x: Signal) -> Signal:
        x = x[:len(x) // bins * bins]
        return convert((x * np.exp(2j * np.pi / bins * np.arange(len(x)))).astype(np.complex64))

    got = measure(channel_1, entry.course.ratio, entry.course.spec, tones=6)
    return f"{got.spur_db:.0f}, {got.error_db:.2f}"


def taps_for(bins: int, padded_to: int = 18) -> list[float]:
    taps = design.to_taps(design.lowpass(), bins) / bins
    return list(np.pad(taps, (0, padded_to * bins - len(taps))))


def fastest(entries: list[Entry]) -> Entry:
    return entries[int(np.argmax(race(entries, 10)))]


def peers(bins: int, rate: float) -> list[Entry]:
    """With the padding at which their dot products run fastest."""
    course, lengths = course_for(bins, rate), (18, 20, 24, 32)
    if rate not in (1, 2):
        resampler = pfb_choice(Course(rate))
        return [fastest([Entry("stock", "", course, partial(
            native.stock_bank, bins, 1, taps_for(bins, n), rate, *resampler)) for n in lengths])]
    found = [fastest([Entry("stock", "", course, partial(
        native.stock_bank, bins, int(rate), taps_for(bins, n), 1, [], 0)) for n in lengths])]
    if hasattr(native, "liquid_bank"):
        found.append(fastest([Entry("liquid", "", course, partial(
            native.liquid_bank, bins, int(rate), taps_for(bins, n))) for n in lengths]))
    return found


def row(bins: int, rate: float) -> list[str]:
    course = course_for(bins, rate)
    entries = [Entry("farrow", "", course, partial(native.bank, bins, bins, rate, "auto")),
               *peers(bins, rate)]
    *speeds, floor = race([*entries, Entry("FFT", "", course, partial(native.fft, bins, rate))], 40)
    cells = [f"{speed / 1e6:.1f} ({quality_of(entry, bins)})"
             for entry, speed in zip(entries, speeds)]
    return [str(bins), f"{rate:g}", *[*cells, ""][:3], f"{speeds[0] / max(speeds[1:]):.1f}",
            f"{speeds[0] / floor:.0%}"]


def making(bins: int) -> list[str]:
    before, start = peak_megabytes(), time.perf_counter()
    farrow.channelizer_cc(bins, 1, 2, np.arange(bins) - bins // 2, vector_port=True)
    return [str(bins), f"{time.perf_counter() - start:.2f}", f"{peak_megabytes() - before:.0f}"]


def run() -> None:
    print_table("Channelizers: MS/s in (spurs in dB, passband in ±dB)",
                ["Channels", "Rate ÷ spacing", "Ours", "GNU Radio", "liquid-dsp",
                 "Ours ÷ the faster", "FFT's share of ours"],
                [row(bins, rate) for rate in (1, 2) for bins in (16, 64, 256, 1024)]
                + [row(64, 1.536)])
    print_table("Making a channelizer", ["Channels", "Seconds", "MB"],
                [afresh(making, bins) for bins in (4096, 16384, 65536)])
