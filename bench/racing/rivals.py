# SPDX-License-Identifier: GPL-3.0-or-later
"""Ratios near 1, against libswresample and fft_filter, on each vector width.

Here libswresample is the strongest peer. At a ratio p/q with a short period, our whole chain runs
as one banded matrix product. "dB" is the worst spur. Audio has a passband of 0.455, a stopband of
0.5 and ±0.005 dB. Kernels are timed as in [kernels](kernels.md).
"""
from __future__ import annotations

from fractions import Fraction
from functools import partial

import _contenders as native
from gnuradio import farrow

from . import ffmpeg
from .entries import Course, Entry, ours, pfb_taps, race, vector_sets
from .quality import measure
from .tables import print_table

RATIONAL = ("1/6 24/125 1/4 147/500 1/3 2/5 1/2 441/800 2/3 3/4 147/160 24/25 999/1000 1000/999 "
            "625/576 160/147 5/4 3/2 997/541 2 125/48 3").split()
IRRATIONAL = ["0.50731", "0.55113", "0.61803", "0.70711", "0.77003", "0.83113", "0.91287",
              "0.99973", "1.00011", "1.08843", "1.13171", "1.27324", "1.49071"]
AUDIO = ["48000/44100", "44100/48000", "96000/44100", "44100/96000", "48000/88200", "88200/48000",
         "44100/192000", "192000/44100"]
AUDIO_SPEC = farrow.filter_spec(0.455, 0.5, 120, 0.01)


def spurs(peer: Entry) -> float:
    convert, course = peer.converter(), peer.course
    # The FFT filter reads a long block ahead, and so past the end of the tone.
    return measure(lambda x: convert(x)[:-600], course.ratio, course.spec, course.real).spur_db


def row(label: str, peers: list[Entry]) -> list[str]:
    course, sets = peers[0].course, vector_sets()
    speeds = race([*(ours(course, name) for name in sets), *peers], 100)
    theirs, peer = max(zip(speeds[len(sets):], peers), key=lambda result: result[0])
    return [label, *(f"{speed / 1e6:.0f} ({speed / theirs:.1f}×)" for speed in speeds[:len(sets)]),
            f"{ours(course).quality().spur_db:.0f}", f"{theirs / 1e6:.0f}", f"{spurs(peer):.0f}",
            peer.settings]


def table(title: str, peer: str, rows: list[list[str]]) -> None:
    print_table(f"{title}: MS/s", ["Ratio", *(f"Ours, {name}" for name in vector_sets()), "dB",
                                   peer, "dB", "Its settings"], rows)


def against_ffmpeg(title: str, ratios: list[str], spec: farrow.filter_spec, real: bool) -> None:
    table(title, "libswresample", [
        row(text, [ffmpeg.cheapest(Course(float(Fraction(text)), spec, real))]) for text in ratios])


def fft_filters(course: Course) -> list[Entry]:
    taps = pfb_taps(course, 1)
    # Its FFT is twice the power of two that holds the taps, so zeros can make it quicker.
    return [Entry("fft_filter", f"{len(taps)} taps, padded to {length}", course, partial(
        native.fft_filter, round(1 / course.ratio), taps + [0] * (length - len(taps)), course.real))
        for length in (len(taps), 2 ** len(taps).bit_length() + 1)]


def run() -> None:
    if hasattr(native, "swresample"):
        against_ffmpeg("Ratios with a short period", RATIONAL, farrow.filter_spec(), False)
        against_ffmpeg("Ratios with none", IRRATIONAL, farrow.filter_spec(), False)
        against_ffmpeg("The same at 100 dB", IRRATIONAL, farrow.filter_spec(0.4, None, 100), False)
        against_ffmpeg("Real audio at 120 dB", AUDIO, AUDIO_SPEC, True)
    table("Small whole decimations", "fft_filter", [
        row(f"1/{down}, {db} dB", fft_filters(Course(1 / down, farrow.filter_spec(0.4, None, db))))
        for down in (2, 3, 5, 7) for db in (80, 100)])
