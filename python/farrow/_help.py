# SPDX-License-Identifier: GPL-3.0-or-later
"""Gives a function that wraps one of C++ the same help on its arguments."""
from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any, TypeVar

from . import _native

Function = TypeVar("Function", bound=Callable[..., Any])


def with_arguments(declaration: str, **more: str) -> Callable[[Function], Function]:
    """Adds a line for each argument that has none: from the header, or else from `more`."""
    def describe(function: Function) -> Function:
        if function.__doc__ is None:  # as under python -OO
            return function
        code = function.__code__
        names = code.co_varnames[:code.co_argcount + code.co_kwonlyargcount]
        # Python takes the indentation off by itself only from 3.13 on.
        indent = re.search(r"\n( *)\S", function.__doc__)
        text = function.__doc__.replace("\n" + (indent[1] if indent else ""), "\n").strip()
        summary, *own = re.split(r"\n(?=\w+: )", text)
        lines = {line.split(":")[0]: line for line in own}
        lines.update({name: f"{name}: {meaning}" for name, meaning in more.items()})
        function.__doc__ = summary.strip() + "\n\n" + "\n".join(
            lines.get(name) or _native._argument_help(declaration, name) for name in names)
        return function
    return describe
