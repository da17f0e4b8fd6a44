# SPDX-License-Identifier: GPL-3.0-or-later
"""One input with its converter and its outputs, to be run here or on workers."""
from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from . import file_names, formats, times
from .converter import Converter
from .recording import Frames, Recording
from .stretch import Stretch, seconds_before

Piece = tuple[int, list[Frames]]  # the input frames that it stands for, and each output's


@dataclass
class Job:
    path: Path
    source: Recording
    stretch: Stretch
    outputs: list[formats.Output]
    make_converter: Callable[[], Converter]  # it can be pickled, for a worker
    details: list[str]  # to tell of each output


def stems_for(path: Path, source: Recording, stretch: Stretch,
              outputs: Iterable[tuple[float, float | None]]) -> Iterator[str]:
    """The input's, with any rate, center and time in it made true of each rate and offset."""
    stem = re.sub(r"\.sigmf[-.\w]*$|\.\w{1,10}$", "", path.name, flags=re.IGNORECASE)
    center, clues = min(source.centers(), default=None), file_names.clues_in(path)
    named, told = times.seconds_of(clues.time), None
    if source.reasons.get("time") == "--input-time":
        told = times.seconds_of(source.first_capture()["core:datetime"])
    later = float(seconds_before(stretch.begin, source) + (told - named if told and named else 0))
    old = file_names.Values(source.layout.rate, clues.center or center)
    for rate, offset in outputs:
        has_moved = offset or source.reasons.get("center") == "--input-center"
        new = file_names.Values(rate, center + (offset or 0) if center and has_moved else None)
        yield file_names.with_later_time(file_names.with_values(stem, old, new), later)


def pieces_of(source: Recording, converter: Converter, stretch: Stretch) -> Iterator[Piece]:
    """Those outputs of the whole recording whose times lie in the stretch."""
    def within(results: list[Frames]) -> list[Frames]:
        kept = [frames[max(0, first - done):max(0, last - done)]
                for frames, done, first, last in zip(results, made, firsts, lasts)]
        made[:] = [done + len(frames) for done, frames in zip(made, results)]
        return kept

    begin, end = stretch.begin, stretch.end
    firsts = converter.seek(begin)
    lasts = [2**63] * len(firsts) if end is None else converter.seek(end)
    place = max(0, begin - converter.overlap)
    made = converter.seek(place)
    # A short stretch must not wait for a whole block from a pipe.
    needed = 2**63 if end is None else end + converter.overlap
    for frames in source.read(min(converter.block, needed - place), place, converter.exact):
        yield len(frames), within(converter.process(frames))
        place += len(frames)
        if place >= needed:
            break
    yield 0, within(converter.flush())
