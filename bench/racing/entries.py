# SPDX-License-Identifier: GPL-3.0-or-later
"""Sets each resampler up for a race, as fast as it can be at the quality asked for."""
from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any
from unittest import mock

import _contenders as native
import numpy as np
from gnuradio import farrow
from gnuradio.farrow import design

from .quality import Quality, Signal, measure


@dataclass(frozen=True)
class Course:
    ratio: float
    spec: farrow.filter_spec = farrow.filter_spec()
    real: bool = False
    samples: int = 4096  # in a call, on the faster side: half of a GNU Radio buffer

    @property
    def call(self) -> int:
        return max(1, int(self.samples / max(self.ratio, 1)))


@dataclass(frozen=True)
class Entry:
    name: str
    settings: str
    course: Course
    make: Callable[[], Any]
    make_interleaved: Callable[[], Any] | None = None  # if it is timed on planes

    def converter(self) -> Callable[[Signal], Signal]:
        racer, course = (self.make_interleaved or self.make)(), self.course

        def convert(x: Signal) -> Signal:
            y: Signal = racer.convert(x.view(np.float32), course.ratio, course.call)
            return y.view(x.dtype)

        return convert

    def quality(self, tones: int = 12) -> Quality:
        course = self.course
        return measure(self.converter(), course.ratio, course.spec, course.real, tones)


def race(entries: list[Entry], rounds: int = 400, seconds: float = 0.001) -> list[float]:
    """Samples a second on each entry's faster side, in interleaved rounds.

    The best round counts, since whatever else shares the processor can only slow one down.
    """
    racers = [entry.make() for entry in entries]
    speeds = [[racer.speed(entry.course.call, seconds, entry.course.ratio)
               * max(entry.course.ratio, 1) for racer, entry in zip(racers, entries)]
              for _ in range(rounds)]
    return list(np.max(speeds, axis=0))


def first_that_meets(candidates: Iterable[Entry]) -> Entry:
    """Or the last, if none does: the table then shows by how much it misses."""
    for entry in candidates:
        if entry.quality().meets(entry.course.spec):
            break
    return entry


def forced(back_end: str) -> Any:
    """A context in which kernels are made on auto, volk or an instruction set."""
    return mock.patch.dict(os.environ, {"FARROW_BACKEND": back_end} if back_end in ("auto", "volk")
                           else {"FARROW_BACKEND": "fused", "FARROW_INSTRUCTION_SET": back_end})


def vector_sets() -> list[str]:
    """The default back end, and AVX2 where the processor has something wider."""
    return ["auto", *{"avx2"}.intersection(farrow.instruction_sets()[1:])]


def ours(course: Course, back_end: str = "auto", decimator: bool = False) -> Entry:
    def make() -> Any:
        with forced(back_end):
            return native.farrow(course.ratio, course.spec, course.real, decimator)

    name = "farrow decimator" if decimator else "farrow"
    settings = back_end + (", real" if course.real else "")
    return Entry(name, settings, course, make)


def pfb_taps(course: Course, phases: int, margin_db: float = 0, multiple: int = 1) -> list[float]:
    """An equiripple prototype, which is shorter than the window designs of firdes."""
    spec = course.spec
    prototype = design.lowpass(farrow.filter_spec(
        spec.passband, spec.stopband, min(spec.attenuation_db + margin_db, 130),
        spec.ripple_db * 0.9))
    lower = min(course.ratio, 1)
    length = multiple * math.ceil(prototype.segments / lower / multiple)
    t = (np.arange(length * phases) + 0.5) / phases - length / 2
    return list(prototype.impulse_response(t * lower) * lower)


def pfb_choices(course: Course) -> list[tuple[list[float], int]]:
    """Taps and phases with which pfb_arb_resampler just meets the specification."""
    options = [(phases, margin) for margin in (0, 3) for phases in (32, 64, 128, 256)]
    tried = (pfb_entry(course, pfb_taps(course, *option), option[0]) for option in options)
    phases, margin = next((option for option, entry in zip(options, tried)
                           if entry.quality().meets(course.spec)), options[-1])
    # VOLK's dot product has a slow scalar tail, so a few zeros more can be quicker.
    padded = [pfb_taps(course, phases, margin, multiple) for multiple in (1, 4, 8, 16, 32)]
    return [(taps, phases) for taps in {len(taps): taps for taps in padded}.values()]


def pfb_choice(course: Course) -> tuple[list[float], int]:
    choices = pfb_choices(course)
    return choices[int(np.argmax(race([pfb_entry(course, *choice) for choice in choices])))]


def pfb_entry(course: Course, taps: list[float], phases: int) -> Entry:
    return Entry("pfb_arb_resampler", f"{phases} phases of {len(taps) // phases} taps", course,
                 partial(native.pfb, course.ratio, taps, phases, course.real))


def mmse(course: Course) -> Entry:
    return Entry("mmse_resampler", "8 taps, fixed", course, partial(native.mmse, course.ratio))


def soxr(course: Course) -> Entry:
    spec = course.spec
    bits = 16 if spec.attenuation_db <= 100 else 20
    make = partial(native.soxr, course.ratio, spec.passband, spec.stopband, bits, course.real)
    return Entry("soxr", "SOXR_MQ" if bits == 16 else "SOXR_HQ", course, make)


def liquid(course: Course) -> Entry:
    def candidates() -> Iterator[Entry]:
        spec = course.spec
        last = course.ratio * 2 ** max(0, math.ceil(math.log2(0.5 / course.ratio)))
        width = (spec.stopband - spec.passband) * min(last, 1)
        half = math.ceil((spec.attenuation_db - 8) / 14.36 / width / 2)
        # It takes the nearest phase, so its spurs fall only 6 dB as the phases double.
        for phases, extra in [(256, 0), (1024, 0), (4096, 0), (4096, 1)]:
            make = partial(native.liquid, course.ratio, half + extra,
                           spec.attenuation_db + 2 * extra, phases)
            yield Entry("liquid-dsp", f"{phases} phases of {2 * (half + extra)} taps", course, make)

    return first_that_meets(candidates())


def samplerate(course: Course) -> Entry:
    return first_that_meets(
        Entry("libsamplerate", name, course,
              partial(native.samplerate, course.ratio, converter, course.real))
        for converter, name in [(2, "SINC_FASTEST"), (1, "SINC_MEDIUM_QUALITY")])


def peers(course: Course) -> list[Entry]:
    """Every installed peer that can run the course, some in several settings."""
    padded = pfb_choices(course) if course.ratio > 0.005 else []
    makers = [
        (mmse, not course.real and course.ratio > 0.5),
        (soxr, hasattr(native, "soxr")),
        (liquid, hasattr(native, "liquid") and not course.real and course.ratio < 250),
        (samplerate, hasattr(native, "samplerate") and 1 / 256 < course.ratio < 256),
    ]
    return [*(pfb_entry(course, *choice) for choice in padded),
            *(make(course) for make, can in makers if can)]
