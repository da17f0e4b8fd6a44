# SPDX-License-Identifier: GPL-3.0-or-later
"""Takes each input through its converter to its outputs."""
from __future__ import annotations

import argparse
import signal
import threading
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path

from . import formats, inputs, signals, stretch
from .console import Progress, cause_of, say, warn
from .delivery import writers_for
from .files import PIPE, allow_replacing, identities, is_stream, open_as, refuse_overwriting
from .job import Job, Piece, pieces_of
from .recording import Quantizer, Recording


def add_arguments(parser: argparse.ArgumentParser) -> None:
    inputs.add_arguments(parser)
    stretch.add_arguments(parser)
    formats.add_arguments(parser)
    group = parser.add_argument_group("long recordings, or many")
    where = group.add_mutually_exclusive_group()
    where.add_argument("-j", "--workers", type=int, metavar="N",
                       help="share the work among N processes here")
    where.add_argument("--scheduler", metavar="ADDRESS", help="share it among the workers of a "
                       "Dask scheduler, which must see the inputs under the same names")
    parser.add_argument("-q", "--quiet", action="store_true", help="print only warnings and errors")


def _name_of(job: Job) -> str:
    return "standard input" if job.path == PIPE else str(job.path)


def _refuse_nothing(job: Job) -> None:
    """An empty pipe is most likely from a radio that did not start."""
    if job.stretch.begin:
        raise ValueError(f"{_name_of(job)} has no sample in the part that is asked for")
    for output in job.outputs if job.source.pipe else []:
        if open_as(output.path) is None and any(path.is_file() for path in output.files()):
            raise ValueError(f"{_name_of(job)} is empty, so {output.path} is left as it was")


def _write(job: Job, pieces: Iterable[Piece], quiet: bool) -> None:
    def check() -> None:
        with suppress(ValueError, OSError):  # the conversion meets those too
            if source.check and job.stretch == stretch.Stretch():  # a part needs no pass over all
                source.check()

    source, quantize = job.source, Quantizer()
    progress = Progress(job.stretch.frames_of(source.layout.frames), source.layout.rate)
    checking = threading.Thread(target=check, daemon=True)  # beside it, so the disk is read once
    checking.start()
    taken = 0
    # A pipe that is written may be stuck, and SIGTERM must not wait for its reader.
    ending = (() if not source.pipe else [signal.SIGINT]
              if any(is_stream(output.path) for output in job.outputs) else signals.STOPS)
    with signals.ending_pipes(ending), writers_for(job, quantize) as writers:
        for done, results in pieces:
            for writer, frames in zip(writers, results):
                writer.put(frames)
            if not quiet and done:
                progress.advance(done)
            taken += done
        if not any(writer.count for writer in writers):
            _refuse_nothing(job)
    counts = [writer.count for writer in writers]
    checking.join()
    quantize.report()
    if not any(counts):
        warn(f"{_name_of(job)} is empty")
    elif source.pipe and taken < (job.stretch.frames_of(None) or 0):
        warn(f"{_name_of(job)} ended before --duration had passed")
    for output, count, detail in zip([] if quiet else job.outputs, counts, job.details):
        say(f"{output.path}: {count} samples at {output.layout.rate:.10g} Hz{detail}")


def run(given: argparse.Namespace, plan: Callable[[Path, Recording], Job],
        also_read: Sequence[Path]) -> None:
    """With many inputs, a fault in one does not stop the others."""
    failures = []

    def attempt(step: Callable[[], None]) -> None:
        try:
            step()
        except (ValueError, OSError) as error:
            if len(given.inputs) == 1:
                raise
            failures.append(error)
            say(cause_of(error))

    def prepare(path: Path) -> None:
        planned.append(plan(path, inputs.open_input(path, told, given.quiet)))

    def allow(job: Job) -> None:
        files = [path for output in job.outputs for path in output.files()]
        if shared := written.intersection(files):
            raise ValueError(f"{job.path}: {shared.pop()} is already another input's output")
        refuse_overwriting(read, files)
        allow_replacing(files, given.force, given.no_clobber, PIPE in given.inputs)
        written.update(files)
        allowed.append(job)

    if given.workers is not None and not 1 <= given.workers <= 1024:
        raise ValueError(f"--workers is {given.workers}, but must be from 1 to 1024")
    told, written = inputs.Told.by(given), set[Path]()
    planned: list[Job] = []
    allowed: list[Job] = []
    for path in given.inputs:
        attempt(partial(prepare, path))
    read = identities([*also_read, *given.inputs,
                       *(f for job in planned for f in job.source.files)])
    for job in planned:
        attempt(partial(allow, job))
    with ExitStack() as stack:
        all_pieces: Iterable[Iterable[Piece]] = (
            pieces_of(job.source, job.make_converter(), job.stretch) for job in allowed)
        if (given.workers or given.scheduler) and allowed:
            from . import workers
            all_pieces = stack.enter_context(workers.shared(allowed, told, given.workers,
                                                            given.scheduler))
        for job, pieces in zip(allowed, all_pieces):
            attempt(partial(_write, job, pieces, given.quiet))
            signals.stop_if_asked()
    if failures:
        raise ValueError(f"{len(failures)} of {len(given.inputs)} inputs were not converted")
