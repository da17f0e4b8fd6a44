# SPDX-License-Identifier: GPL-3.0-or-later
"""Where tasks run: in processes on this machine, or on a Dask scheduler's workers."""
from __future__ import annotations

import logging
import os
import pickle
import queue
import subprocess
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

from .console import warn

TRIES = 3  # of one task, as Dask allows


class WorkersDie(Exception):
    pass


@dataclass(frozen=True)
class Pool:
    submit: Callable[[Callable[[], Any]], Any]  # it returns a future
    width: Callable[[], int]
    death: type[Exception]  # what a future raises if its task kills every worker that takes it


def serve() -> None:
    """A local worker's life. It ends when the command does, in whatever way."""
    with suppress(EOFError, BrokenPipeError), open(os.dup(1), "wb") as answers:
        os.dup2(2, 1)
        while True:
            task = pickle.load(sys.stdin.buffer)
            try:
                answer: tuple[Any, Exception | None] = task(), None
            except Exception as error:
                answer = None, error
            pickle.dump(answer, answers, pickle.HIGHEST_PROTOCOL)
            answers.flush()


class _Worker:
    """It has pipes of its own, so that it opens no port, and its death harms no other.

    The standard library's pools share one queue, which a worker that is killed can leave locked.
    """

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._is_dismissed = False

    def run(self, task: Callable[[], Any]) -> Any:
        for _ in range(TRIES):
            if self._is_dismissed:
                break
            process: Any = self._process or subprocess.Popen(
                [sys.executable, "-c", f"import sys; sys.path[:] = {sys.path!r}\n"
                 f"from {__name__} import serve; serve()"],
                stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True,
                # Or glibc hands back each block's memory at once, which takes half as long again.
                env={"MALLOC_TRIM_THRESHOLD_": str(1 << 26), "MALLOC_MMAP_THRESHOLD_": str(1 << 24),
                     "OPENBLAS_NUM_THREADS": "1", **os.environ})
            self._process = process
            try:
                pickle.dump(task, process.stdin)
                process.stdin.flush()
                result, error = pickle.load(process.stdout)
            except (EOFError, OSError, pickle.UnpicklingError):
                self.close()
                continue
            if error:
                raise error
            return result
        raise WorkersDie

    def dismiss(self) -> None:
        self._is_dismissed = True
        if process := self._process:
            process.kill()

    def close(self) -> None:
        if process := self._process:
            with suppress(OSError), process:
                process.kill()
        self._process = None


@contextmanager
def local(count: int) -> Iterator[Pool]:
    def run(task: Callable[[], Any]) -> Any:
        worker = idle.get()
        try:
            return worker.run(task)
        finally:
            idle.put(worker)

    workers, idle = [_Worker() for _ in range(count)], queue.SimpleQueue[_Worker]()
    for worker in workers:
        idle.put(worker)
    threads = ThreadPoolExecutor(count)
    try:
        yield Pool(lambda task: threads.submit(run, task), lambda: count, WorkersDie)
    finally:
        for worker in workers:
            worker.dismiss()
        threads.shutdown(cancel_futures=True)
        for worker in workers:
            worker.close()


@contextmanager
def of_scheduler(address: str) -> Iterator[Pool]:
    import distributed

    logging.getLogger("distributed").setLevel(logging.ERROR)
    with distributed.Client(address, timeout=15, set_as_default=False) as client:
        if not client.nthreads():
            warn(f"the scheduler at {address} has no workers yet; waiting for one")
        yield Pool(lambda task: client.submit(task, pure=False),
                   lambda: sum(client.nthreads().values()), distributed.KilledWorker)
