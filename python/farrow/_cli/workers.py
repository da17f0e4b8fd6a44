# SPDX-License-Identifier: GPL-3.0-or-later
"""Shares jobs among workers, a chunk of a recording to each task.

Workers read and filter. Their results come back in order and are written here, so an output is
whole or absent even if a worker dies: its chunk is just done again.
"""
from __future__ import annotations

import functools
import io
import itertools
import math
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, redirect_stderr
from pathlib import Path
from typing import Any

import numpy as np

from . import console, inputs, pools
from .console import warn
from .converter import Converter
from .job import Job, Piece, pieces_of
from .recording import Frames, Recording
from .stretch import Stretch

CHUNK_INPUTS = 1 << 26  # floats: long enough that a task's own cost is small
CHUNK_OUTPUTS = 1 << 22  # and few enough to hold several in memory


@functools.lru_cache(maxsize=4)
def _opened(path: Path, told: inputs.Told, changed: int) -> Recording:
    return inputs.examine(path, told)


def _convert_chunk(path: Path, told: inputs.Told, make_converter: Callable[[], Converter],
                   chunk: Stretch) -> tuple[list[Frames], set[str]]:
    """With its warnings, which are for the command to give."""
    with redirect_stderr(io.StringIO()):
        source = _opened(path, told, path.stat().st_mtime_ns if path.exists() else 0)
        console.forget_warnings()
        parts = [results for _, results in pieces_of(source, make_converter(), chunk)]
    return [np.concatenate(one) for one in zip(*parts)], console.forget_warnings()


def _chunks_of(job: Job) -> range:
    """Where each starts. There are none if it must be done here."""
    layout, converter = job.source.layout, job.make_converter()
    if converter.exact or not job.source.can_seek or not layout.frames:
        if not converter.exact and not job.source.can_seek:
            warn(f"{job.path} can only be read from its start, so the workers cannot share it")
        return range(0)
    outputs = sum(output.layout.rate * output.layout.columns for output in job.outputs)
    size = max(min(CHUNK_INPUTS / layout.columns, CHUNK_OUTPUTS * layout.rate / outputs),
               8 * converter.overlap, 1)
    return range(job.stretch.begin, job.stretch.end or layout.frames, math.ceil(size))


def _in_order(pool: pools.Pool, jobs: Sequence[Job],
              told: inputs.Told) -> Iterator[Iterable[Piece]]:
    def submitted() -> Iterator[tuple[int, int, Any]]:
        for number, (job, chunks) in enumerate(zip(jobs, plans)):
            for begin in chunks:
                end = job.stretch.end if begin == chunks[-1] else begin + chunks.step
                yield number, (end or chunks.stop) - begin, pool.submit(functools.partial(
                    _convert_chunk, job.path.absolute(), told, job.make_converter,
                    Stretch(begin, end)))

    def pieces(wanted: int) -> Iterator[Piece]:
        while True:
            ahead = 2 * max(1, pool.width()) + 1
            running.extend(itertools.islice(tasks, max(0, ahead - len(running))))
            if not running or running[0][0] > wanted:
                return
            number, frames, future = running.popleft()
            if number == wanted:  # or else what is left of a job that failed
                try:
                    results, warnings = future.result()
                except pool.death:
                    raise ValueError(f"workers die on {jobs[wanted].path}; are they short of "
                                     "memory?") from None
                for warning in sorted(warnings):
                    warn(warning)
                yield frames, results

    plans = [_chunks_of(job) for job in jobs]
    tasks, running = submitted(), deque[tuple[int, int, Any]]()
    for number, (job, chunks) in enumerate(zip(jobs, plans)):
        yield pieces(number) if chunks else pieces_of(job.source, job.make_converter(), job.stretch)


@contextmanager
def shared(jobs: Sequence[Job], told: inputs.Told, workers: int | None,
           scheduler: str | None) -> Iterator[Iterator[Iterable[Piece]]]:
    """The pieces of each job."""
    with pools.of_scheduler(scheduler) if scheduler else pools.local(workers or 1) as pool:
        yield _in_order(pool, jobs, told)
