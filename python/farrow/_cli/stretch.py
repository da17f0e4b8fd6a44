# SPDX-License-Identifier: GPL-3.0-or-later
"""The part of a recording that --start and --duration ask for."""
from __future__ import annotations

import argparse
import math
import re
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal

from . import options, times
from .console import warn
from .formats.sigmf_rewrite import first_index
from .recording import Recording

_DECIMAL = r"(?:\d{1,20}\.?\d{0,30}|\.\d{1,30})(?:e[-+]?\d{1,2})?"
_SECONDS = {"": "1", "s": "1", "sec": "1", "ms": "1e-3", "us": "1e-6", "µs": "1e-6", "min": "60",
            "h": "3600"}
_MULTIPLES = {"": 1, "k": 10**3, "m": 10**6, "g": 10**9}


@dataclass(frozen=True)
class Amount:
    text: str
    value: Fraction
    unit: Literal["seconds", "samples", "utc"]


@dataclass(frozen=True)
class Stretch:
    begin: int = 0  # in input frames
    end: int | None = None

    def frames_of(self, total: int | None) -> int | None:
        end = total if self.end is None else self.end
        return None if end is None else end - self.begin


def amount(text: str) -> Amount:
    if re.match(r"\s*\d{4}-", text):
        return Amount(text, times.seconds_of(options.time(text)) or Fraction(0), "utc")
    typed = text.strip().lower().replace("\N{MINUS SIGN}", "-").replace("μ", "µ")
    sign, size = -1 if typed.startswith("-") else 1, re.sub(r"^[-+]", "", typed)
    if match := re.fullmatch(r"(?:(\d{1,6}):(?=[0-5]?\d:))?(\d{1,6}):([0-5]\d(?:\.\d{0,30})?)",
                             size, re.ASCII):
        seconds = 3600 * int(match[1] or 0) + 60 * int(match[2]) + Fraction(match[3])
        return Amount(text, sign * seconds, "seconds")
    if match := re.fullmatch(rf"({_DECIMAL}) ?([kmg]?) ?samples?", size, re.ASCII):
        return Amount(text, sign * Fraction(match[1]) * _MULTIPLES[match[2]], "samples")
    if match := re.fullmatch(rf"({_DECIMAL}) ?({'|'.join(_SECONDS)})", size, re.ASCII):
        return Amount(text, sign * Fraction(match[1]) * Fraction(_SECONDS[match[2]]), "seconds")
    raise argparse.ArgumentTypeError(f"{text!r} is none of the forms 90, 1.5s, 250ms, 2min, 1:30, "
                                     "48000samples and 2024-05-31T12:00:00Z")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "a part of the recording", "Each is in seconds, such as 90, 250ms, 2min or 1:30; in the "
        "input's samples, such as 48000samples; or a time such as 2024-05-31T12:00:00Z.")
    group.add_argument("--start", type=amount, metavar="WHEN",
                       help="where it starts; a negative one counts from the end")
    group.add_argument("--duration", type=amount, metavar="LENGTH",
                       help="how long it is, or the time at which it ends")


def _clock(source: Recording) -> list[tuple[int, Fraction]]:
    """The frames whose time is known, with those times. A gap lies just before one."""
    first, known = first_index(source.sigmf), list[tuple[int, Fraction]]()
    lost_before = 0
    for capture in source.sigmf["captures"]:
        frame = capture["core:sample_start"] - first
        lost = capture.get("core:global_index", frame + lost_before) - frame
        time = times.seconds_of(capture.get("core:datetime"))
        if time is None and known:
            time = known[-1][1] + (frame - known[-1][0] + lost - lost_before) / Fraction(
                source.layout.rate)
        if time is not None:
            known.append((frame, time))
        lost_before = lost
    return known


def _frame_at(time: Amount, source: Recording) -> Fraction:
    if not (clock := _clock(source)):
        raise ValueError(f"{time.text} is a time of day, but the recording does not tell its own "
                         "in UTC: give --input-time")
    at = max((at for at, (_, start) in enumerate(clock) if start <= time.value), default=0)
    frame = clock[at][0] + (time.value - clock[at][1]) * Fraction(source.layout.rate)
    return min([frame, *(Fraction(later) for later, _ in clock[at + 1:at + 2])])


def seconds_before(frame: int, source: Recording) -> Fraction:
    """From the recording's start, with its gaps."""
    clock, rate = _clock(source) or [(0, Fraction(0))], Fraction(source.layout.rate)
    start, time = max((known for known in clock if known[0] <= frame), default=clock[0])
    return time - clock[0][1] + (frame - start + clock[0][0]) / rate


def as_tuned_in(stretch: Stretch, source: Recording) -> Recording:
    """With no center for the captures that lie outside it."""
    first, captures = first_index(source.sigmf), source.sigmf["captures"]
    starts = [capture["core:sample_start"] - first for capture in captures]
    kept = [capture if start < (stretch.end or math.inf) and end > stretch.begin
            else {key: capture[key] for key in capture if key != "core:frequency"}
            for capture, start, end in zip(captures, starts, [*starts[1:], math.inf])]
    return replace(source, sigmf={**source.sigmf, "captures": kept}) if len(kept) > 1 else source


def _frames(length: Amount, source: Recording) -> Fraction:
    return length.value * (Fraction(source.layout.rate) if length.unit == "seconds" else 1)


def _nearest(frames: Fraction) -> int:
    return max(-2**62, min(math.floor(frames + Fraction(1, 2)), 2**62))


def of(source: Recording, start: Amount | None, duration: Amount | None) -> Stretch:
    total, begin, end = source.layout.frames, 0, None
    if start:
        begin = _nearest((_frame_at if start.unit == "utc" else _frames)(start, source))
        if start.unit != "utc" and begin < 0:
            if total is None:
                raise ValueError(f"--start {start.text} counts from the end, which is not known")
            begin += total
    if duration:
        end = (_nearest(_frame_at(duration, source)) if duration.unit == "utc"
               else begin + _nearest(_frames(duration, source)))
        if end <= begin:
            raise ValueError(f"--duration {duration.text} leaves no sample")
    length = "" if total is None else f", which lasts {total / source.layout.rate:.6g} s"
    if start and total is not None and begin >= total:
        raise ValueError(f"--start {start.text} is after the end of the recording{length}")
    if end is not None and end <= 0:
        raise ValueError("that part ends before the recording starts")
    if start and begin < 0:
        warn(f"--start {start.text} is {-begin / source.layout.rate:.6g} s before the recording "
             "starts; converting what is there")
    if duration and end is not None and total is not None and end > total:
        warn(f"--duration {duration.text} passes the end of the recording{length}; converting what "
             "is there")
        end = None
    return Stretch(max(begin, 0), end)
