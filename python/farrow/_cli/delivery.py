# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes a job's outputs, so that no failure costs an old file or a live recording."""
from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from .._replace import Draft, commit
from . import signals
from .console import say
from .files import drafts_of
from .job import Job
from .recording import Quantizer, Writer


@dataclass
class _Open:
    drafts: list[Draft]
    writer: Writer | None = None
    is_done: bool = False

    def close(self) -> None:
        for draft in self.drafts:
            draft.close()

    def give_up(self, is_live: bool) -> None:
        """A file can be converted again. What a pipe has brought is kept, beside any old file."""
        if self.writer and not any(draft.is_direct for draft in self.drafts):
            with suppress(OSError, ValueError):
                self.writer.salvage()
        if not (is_live and self.writer and self.writer.count):
            for draft in self.drafts:
                with suppress(OSError):
                    draft.discard()
            return
        for draft in self.drafts:
            draft.abandon()
        place = self.drafts[0].place
        with suppress(OSError):
            if not any(draft.target.exists() for draft in self.drafts):
                commit(self.drafts)
                place = self.drafts[0].path
        if not self.drafts[0].is_direct:
            say(f"{place}: the {self.writer.count} samples so far are kept")


@contextmanager
def writers_for(job: Job, quantize: Quantizer) -> Iterator[list[Writer]]:
    is_live = job.source.pipe is not None
    opened: list[_Open] = []
    writers: list[Writer] = []
    try:
        for output in job.outputs:
            opened.append(one := _Open(drafts_of(output.files(), is_live)))
            for draft in one.drafts:
                draft.open()
            with signals.held():
                one.writer = output.writer(one.drafts, job.source, quantize)
            writers.append(one.writer)
        yield writers
        for writer in writers:
            writer.finish()
        for one in opened:
            one.close()
        with signals.held():
            for one in opened:
                commit(one.drafts)
                one.is_done = True
    finally:
        with signals.held():
            for one in opened:
                if not one.is_done:
                    one.give_up(is_live)
