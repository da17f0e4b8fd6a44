# SPDX-License-Identifier: GPL-3.0-or-later
"""One input with its converter and its outputs, to be run here or on workers."""
from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from . import formats
from .converter import Converter
from .recording import Frames, Recording

Piece = tuple[int, list[Frames]]  # the input frames that it stands for, and each output's


@dataclass
class Job:
    path: Path
    source: Recording
    outputs: list[formats.Output]
    make_converter: Callable[[], Converter]  # it can be pickled, for a worker
    details: list[str]  # to tell of each output


def pieces_of(job: Job) -> Iterator[Piece]:
    converter = job.make_converter()
    for frames in job.source.read(converter.block, exact=converter.exact):
        yield len(frames), converter.process(frames)
    yield 0, converter.flush()
