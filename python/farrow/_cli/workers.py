# SPDX-License-Identifier: GPL-3.0-or-later
"""Shares jobs among Dask's workers, a chunk of a recording to each task.

Workers read and filter. Their results come back in order and are written here, so an output is
whole or absent even if a worker dies: the scheduler just runs its chunk again.
"""
from __future__ import annotations

import functools
import io
import itertools
import logging
import math
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, redirect_stderr
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import dask.config
import distributed
import numpy as np

from . import inputs
from .console import warn
from .converter import Converter
from .job import Job, Piece, pieces_of
from .recording import Frames, Recording

CHUNK_INPUTS = 1 << 26  # floats: long enough that a task's own cost is small
CHUNK_OUTPUTS = 1 << 22  # and few enough to hold several in memory


@functools.lru_cache(maxsize=4)
def _opened(path: Path, told: inputs.Told, changed: int) -> Recording:
    with redirect_stderr(io.StringIO()):  # its warnings have been given
        return inputs.examine(path, told)


def _convert_chunk(path: Path, told: inputs.Told, make_converter: Callable[[], Converter],
                   begin: int, end: int | None) -> list[Frames]:
    """The outputs whose times lie between those frames."""
    converter, source = make_converter(), _opened(path, told, _changed(path))
    firsts, lasts = converter.seek(begin), converter.seek(end) if end else itertools.repeat(None)
    place = max(0, begin - converter.overlap)
    starts, parts = converter.seek(place), []
    for frames in source.read(converter.block, place):
        parts.append(converter.process(frames))
        place += len(frames)
        if end and place >= end + converter.overlap:
            break
    return [np.concatenate(one)[first - start:None if last is None else last - start]
            for one, start, first, last
            in zip(zip(*parts, converter.flush()), starts, firsts, lasts)]


def _changed(path: Path) -> int:
    return path.stat().st_mtime_ns if path.exists() else 0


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
    return range(0, layout.frames, math.ceil(size))


def _in_order(client: Any, jobs: Sequence[Job], told: inputs.Told) -> Iterator[Iterable[Piece]]:
    def submitted() -> Iterator[tuple[int, int, Any]]:
        for number, (job, chunks) in enumerate(zip(jobs, plans)):
            for begin in chunks:
                end = None if begin == chunks[-1] else begin + chunks.step
                yield number, (end or chunks.stop) - begin, client.submit(
                    _convert_chunk, job.path.absolute(), told, job.make_converter, begin, end,
                    pure=False)

    def pieces(wanted: int) -> Iterator[Piece]:
        while True:
            ahead = 2 * max(1, sum(client.nthreads().values())) + 1
            running.extend(itertools.islice(tasks, max(0, ahead - len(running))))
            if not running or running[0][0] > wanted:
                return
            number, frames, future = running.popleft()
            if number == wanted:  # or else what is left of a job that failed
                try:
                    yield frames, future.result()
                except distributed.KilledWorker:
                    raise ValueError(f"workers die on {jobs[wanted].path}; are they short of "
                                     "memory?") from None

    plans = [_chunks_of(job) for job in jobs]
    tasks, running = submitted(), deque[tuple[int, int, Any]]()
    for number, (job, chunks) in enumerate(zip(jobs, plans)):
        yield pieces(number) if chunks else pieces_of(job)


@contextmanager
def shared(jobs: Sequence[Job], told: inputs.Told, workers: int | None,
           scheduler: str | None) -> Iterator[Iterator[Iterable[Piece]]]:
    """The pieces of each job."""
    logging.getLogger("distributed").setLevel(logging.ERROR)
    with ExitStack() as stack:
        # Dask has glibc hand back each block's memory at once, which takes half as long again.
        stack.enter_context(dask.config.set({"distributed.nanny.pre-spawn-environ": {
            "MALLOC_TRIM_THRESHOLD_": 1 << 26, "MALLOC_MMAP_THRESHOLD_": 1 << 24,
            "OPENBLAS_NUM_THREADS": 1}}))
        cluster = scheduler or stack.enter_context(distributed.LocalCluster(
            n_workers=workers, threads_per_worker=1, dashboard_address=None, host="127.0.0.1",
            silence_logs=logging.ERROR, local_directory=stack.enter_context(TemporaryDirectory())))
        client = stack.enter_context(distributed.Client(cluster, timeout=15, set_as_default=False))
        if not client.nthreads():
            warn(f"the scheduler at {scheduler} has no workers yet; waiting for one")
        yield _in_order(client, jobs, told)
