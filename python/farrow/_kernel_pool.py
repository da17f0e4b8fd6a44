# SPDX-License-Identifier: GPL-3.0-or-later
"""Keeps the last few kernels, since making one takes longer than converting a short signal."""
from __future__ import annotations

import contextlib
import os
from collections.abc import Iterator
from functools import partial
from typing import Any

MOST_KEPT = 8
_SETTINGS = ("FARROW_BACKEND", "FARROW_INSTRUCTION_SET")
_idle: dict[Any, Any] = {}  # the oldest first


@contextlib.contextmanager
def borrowed(make: partial[Any]) -> Iterator[Any]:
    """What make() gives, at time zero. No other thread has it meanwhile."""
    values = (*make.args, *make.keywords.values())
    key: Any = (make.func, *make.keywords, *values, *map(type, values),
                *map(os.environ.get, _SETTINGS))
    try:
        hash(key)
    except TypeError:  # an argument such as an array cannot be a key
        key = None
    kernel = _idle.pop(key, None)
    if kernel is None:
        kernel = make()
    yield kernel
    if key is not None:
        _idle[key] = kernel
        for old in list(_idle)[:-MOST_KEPT]:
            _idle.pop(old, None)
