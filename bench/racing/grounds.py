# SPDX-License-Identifier: GPL-3.0-or-later
"""The jobs that soxr and mmse_resampler were made for.

Audio has a passband of 0.455, a stopband of 0.5, 120 dB and ±0.005 dB. Against `mmse_resampler`, at
a ratio of 1.0884, our specification is the quality that it measures.
"""
from __future__ import annotations

from dataclasses import replace

from gnuradio import farrow

from .entries import Course, Entry, mmse, ours, race, soxr, vector_sets
from .tables import print_table


def duel(job: str, peer: Entry) -> list[list[str]]:
    entries = [*(ours(peer.course, name) for name in vector_sets()), peer]
    speeds = race(entries)
    qualities = [entry.quality(tones=30) for entry in entries]
    return [[job, entry.name, entry.settings, f"{speed / 1e6:.1f}", f"{speed / speeds[-1]:.2f}",
             f"{quality.spur_db:.1f}", f"{quality.error_db:.3f}"]
            for entry, speed, quality in zip(entries, speeds, qualities)]


def at_its_own_quality(course: Course) -> Entry:
    reached = mmse(course).quality(tones=30)
    return mmse(replace(course, spec=farrow.filter_spec(
        course.spec.passband, None, reached.spur_db, max(2 * reached.error_db, 0.001))))


def run() -> None:
    audio, rows = farrow.filter_spec(0.455, 0.5, 120, 0.01), []
    rows += duel("44.1 to 48 kHz", soxr(Course(48 / 44.1, audio, real=True)))
    rows += duel("48 to 44.1 kHz", soxr(Course(44.1 / 48, audio, real=True)))
    rows += duel("Passband 0.25", at_its_own_quality(Course(1.0884, farrow.filter_spec(0.25))))
    print_table("On the peers' own ground",
                ["Job", "Kernel", "Settings", "MS/s", "÷ the peer", "Spurs, dB", "Passband, ±dB"],
                rows)
