# SPDX-License-Identifier: GPL-3.0-or-later
"""Lets every bound object be pickled and copied, or refuse with TypeError.

A kernel's memory of its signal lies in C++. So one that has none yet is rebuilt by the calls that
made it and set it up.
"""
from __future__ import annotations

import copy
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

from . import _native

Call = tuple[str, tuple[Any, ...], dict[str, Any]]
_RUNNING = ("process", "push", "pull")
_RESTARTING = ("flush", "reset")
_SETTING = ("__init__", "set_", "shift_time", "start_call", "seek")


@dataclass
class _Past:
    calls: list[Call] = field(default_factory=list)
    is_running: bool = False


# A kernel that has both run and been set is left out: a ramp, say, may be anywhere by then.
_pasts: WeakKeyDictionary[Any, _Past] = WeakKeyDictionary()


def _as_it_is_now(value: Any) -> Any:
    """Raises TypeError for an iterator, which the call has used up."""
    if isinstance(value, Iterator):
        raise TypeError
    if hasattr(value, "points"):  # GNU Radio's constellations cannot be pickled
        return value.points()
    if hasattr(value, "__array__"):
        return copy.copy(value)
    if isinstance(value, Collection) and not isinstance(value, (str, bytes, Mapping)):
        return [_as_it_is_now(item) for item in value]
    return value


def _note(name: str, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> None:
    kernel = arguments[0]
    if name == "__init__":
        _pasts[kernel] = _Past()
    if not (past := _pasts.get(kernel)):
        return
    if name in _RUNNING or (name in _RESTARTING and len(past.calls) == 1):
        past.is_running = name in _RUNNING
    else:
        try:
            past.calls.append((name, _as_it_is_now(arguments[1:]),
                               {key: _as_it_is_now(value) for key, value in keywords.items()}))
        except TypeError:
            del _pasts[kernel]
            return
    if past.is_running and len(past.calls) > 1:
        del _pasts[kernel]


def _rebuilt(kind: Any, calls: list[Call]) -> Any:
    kernel = kind.__new__(kind)
    bound = next(base for base in kind.__mro__ if base.__module__ == _native.kernel.__name__)
    for name, arguments, keywords in calls:
        getattr(bound, name)(kernel, *arguments, **keywords)
    return kernel


def _reduce_kernel(kernel: Any, protocol: int) -> Any:
    past = _pasts.get(kernel)
    if not past or past.is_running:
        raise TypeError(f"cannot pickle or copy this {type(kernel).__name__}, since it has "
                        "started, or was given an iterator: copy it before its first samples")
    return _rebuilt, (type(kernel), list(past.calls)), getattr(kernel, "__dict__", None) or None


def _reduce_other(thing: Any, protocol: int) -> Any:
    """Below protocol 2, Python would make a bare pybind11 object, and that aborts it."""
    return object.__reduce_ex__(thing, max(protocol, 2))


def _classes_in(module: Any) -> list[Any]:
    return [value for value in vars(module).values() if isinstance(value, type)]


def install() -> None:
    for kind in _classes_in(_native) + _classes_in(_native.design):
        kind.__reduce_ex__ = _reduce_other
    for kind in _classes_in(_native.kernel):
        kind.__reduce_ex__ = _reduce_kernel
        for name in list(vars(kind)):
            if name.startswith(_SETTING) or name in _RUNNING + _RESTARTING:
                setattr(kind, name, _native._observed(getattr(kind, name), partial(_note, name)))
