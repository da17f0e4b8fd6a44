# SPDX-License-Identifier: GPL-3.0-or-later
"""A poly_filter as a table, for spreadsheets and other tools."""
from __future__ import annotations

import re

import numpy as np

from .._native import poly_filter
from .._native.design import from_mu_powers
from ._table import read_table
from ._taps_formats import filter_of_taps, holds_taps

VARIABLES = ("2mu-1", "mu")
POWER = re.compile(r"(.+?)(?:\^|\*\*)(\d+)")


def to_csv(filter: poly_filter) -> str:
    # The title holds nothing that a spreadsheet would take for a delimiter.
    title = (f"# poly_filter degree={filter.degree} segments={filter.segments} "
             f"stretch={filter.stretch}: row m multiplies (2*mu-1)^m\n")
    return title + "".join(",".join(map(repr, row)) + "\n" for row in filter.coefficients.tolist())


def plain(name: str) -> str:
    return re.sub(r"[\s()*]", "", name).lower().replace("μ", "mu").replace("µ", "mu")


def term_of(heading: str) -> tuple[str, int]:
    """The variable and the power that a column's heading names."""
    if term := POWER.fullmatch(heading):
        return term[1], int(term[2])
    return ("", 0) if plain(heading) in ("1", "const", "constant") else (heading, 1)


def from_csv(text: str, variable: str | None, rows: str | None,
             delimiter: str | None, phases: int | None) -> poly_filter:
    table = read_table(text, delimiter)
    coefficients = np.array(table.numbers)
    has_powers = any("^" in name or "**" in name or plain(name) in VARIABLES
                     for name in table.header)
    if holds_taps(coefficients, phases, bool(variable or rows or has_powers
                                             or "poly_filter" in table.notes)):
        return filter_of_taps(coefficients.ravel(), phases)
    if has_powers:
        names, powers = zip(*map(term_of, table.header))  # such as X^2, X^1, X^0
        if sorted(powers) != list(range(len(powers))) or rows == "powers":
            raise ValueError(f"its header is {', '.join(table.header)}, but a header of powers "
                             "must have each from 0 up, over rows that are segments")
        name = max(names, key=len)
        if variable is None and plain(name) not in VARIABLES:
            raise ValueError(f"its header does not say whether {name} is mu or 2*mu - 1: "
                             "pass variable='mu' or variable='2mu-1'")
        coefficients, variable = coefficients.T[np.argsort(powers)], variable or plain(name)
    elif rows == "segments":
        coefficients = coefficients.T
    stated = {name: int(value) for name, value in
              re.findall(r"\b(degree|segments|stretch)=(\d{1,9})", table.notes)}
    shape = (stated.get("degree", -1) + 1, stated.get("segments"))
    if "poly_filter" in table.notes and all(shape) and shape != coefficients.shape:
        raise ValueError(f"its title promises {shape[0]} rows of {shape[1]} numbers, but it has "
                         f"{coefficients.shape[0]} of {coefficients.shape[1]}")
    make = from_mu_powers if variable == "mu" else poly_filter
    return make(coefficients, stated.get("stretch", 1))
