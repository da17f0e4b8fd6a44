# SPDX-License-Identifier: GPL-3.0-or-later
"""What Ctrl-C, SIGTERM and SIGHUP do: unwind, or end a pipe as if its writer had."""
from __future__ import annotations

import signal
import sys
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

STOPS = {signal.SIGINT, signal.SIGTERM, getattr(signal, "SIGHUP", signal.SIGTERM)}


@dataclass
class _State:
    holds: int = 0
    waiting: int = 0  # the signal that came during a hold
    ending: Collection[int] = ()  # those that now end a pipe
    ended_by: int = 0


_state = _State()


def _unwind(number: int) -> None:
    if number == signal.SIGINT:
        raise KeyboardInterrupt
    sys.exit(128 + number)


def _on_signal(number: int, _: object) -> None:
    # Only a second Ctrl-C means impatience: `timeout` and systemd send the others in pairs.
    if number in _state.ending and not (_state.ended_by and number == signal.SIGINT):
        _state.ended_by = number
    elif _state.holds:
        _state.waiting = number
    else:
        _unwind(number)


def install() -> None:
    _state.waiting = _state.ended_by = 0
    for number in STOPS:
        if signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
            signal.signal(number, _on_signal)


@contextmanager
def held() -> Iterator[None]:
    """For a short step that must not be cut in two."""
    _state.holds += 1
    try:
        yield
    finally:
        _state.holds -= 1
        if _state.waiting and not _state.holds:
            number, _state.waiting = _state.waiting, 0
            _unwind(number)


@contextmanager
def ending_pipes(numbers: Collection[int]) -> Iterator[None]:
    _state.ending = numbers
    try:
        yield
    finally:
        _state.ending = ()


def has_ended_pipes() -> bool:
    """A signal that waits does too, or a hold would last as long as the pipe is silent."""
    return bool(_state.ended_by or _state.waiting)


def stop_if_asked() -> None:
    """After a pipe's recording is kept. Ctrl-C is how one usually ends, and so is no failure."""
    number, _state.ended_by = _state.ended_by, 0
    if number not in (0, signal.SIGINT):
        _unwind(number)
