# SPDX-License-Identifier: GPL-3.0-or-later
"""Coefficients for C and FPGA code, and what rounding them costs."""
from __future__ import annotations

import math
import re
import textwrap
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._native import cascade, filter_spec, poly_filter
from ._measure import Filter, Goal, as_cascade, measure, measurement
from ._text import PathLike, write_text


class rounding_cost(NamedTuple):
    exact: measurement
    rounded: measurement

    @property
    def lost_db(self) -> float:
        return self.exact.attenuation_db - self.rounded.attenuation_db

    def __str__(self) -> str:
        return (f"Rounding takes the attenuation from {self.exact.attenuation_db:.1f} to "
                f"{self.rounded.attenuation_db:.1f} dB, and the ripple from "
                f"{self.exact.ripple_db:.4g} to {self.rounded.ripple_db:.4g} dB.")


def fixed_point(values: NDArray[Any], bits: int) -> tuple[NDArray[Any], int]:
    """Signed integers of that many bits, and as many fraction bits as they leave room for."""
    if bits not in range(2, 33):
        raise ValueError(f"bits is {bits}, but must be a whole number from 2 to 32")
    shift = int(bits) - 1 - math.frexp(np.abs(values).max())[1]
    if np.abs(np.round(np.ldexp(values, shift))).max() >= 2 ** (bits - 1):
        shift -= 1
    return np.round(np.ldexp(values, shift)).astype(np.int64), shift


def quantize(filter: Filter, bits: int | None = None) -> Filter:
    """The filter as `export_c_header` rounds it: to floats, or to that many bits.

    In fixed point, each branch and each FIR stage has a binary point of its own.

    filter: a poly_filter or a cascade
    bits: of each integer, from 2 to 32; by default, floats
    """
    def rounded(values: NDArray[Any]) -> NDArray[Any]:
        if bits is None:
            return values.astype(np.float32)
        integers, shift = fixed_point(values, bits)
        return np.asarray(np.ldexp(integers, -shift))

    whole = as_cascade(filter)
    table = poly_filter([rounded(row) for row in whole.filter.coefficients], whole.filter.stretch)
    if isinstance(filter, poly_filter):
        return table
    return cascade([(factor, rounded(taps)) for factor, taps in whole.stages], table)


def export_c_header(filter: Filter, path: PathLike, name: str = "farrow", bits: int | None = None,
                    spec: Goal = filter_spec()) -> rounding_cost:
    """Writes the coefficients as C arrays, and returns what the rounding costs.

    filter: a poly_filter or a cascade
    path: the header file
    name: what the arrays' names start with
    bits: of each integer, from 2 to 32; by default, floats
    spec: a filter_spec or a list of bands, over which to measure the cost
    """
    if not re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII):
        raise ValueError(f"name is {name!r}, but must be a C identifier that starts with a letter")
    whole = as_cascade(filter)
    cost = rounding_cost(measure(whole, spec), measure(quantize(whole, bits), spec))
    table, upper = whole.filter, name.upper()
    lines = [f"/* h(j + mu - SEGMENTS/2) = sum over m of {name}_coefficients[m][j] * (2 mu - 1)^m",
             *([" * An integer stands for itself times 2^-shift."] if bits else []),
             *([" * To interpolate, run the stages first, with their taps times their factor."]
               if whole.stages else []),
             f" * {cost} */", f"#ifndef {upper}_COEFFICIENTS_H", f"#define {upper}_COEFFICIENTS_H",
             "", "#include <stdint.h>", "", f"#define {upper}_SEGMENTS {table.segments}",
             f"#define {upper}_DEGREE {table.degree}", f"#define {upper}_STRETCH {table.stretch}",
             f"#define {upper}_STAGES {len(whole.stages)}", "",
             *c_array(f"{name}_coefficients", table.coefficients, bits)]
    for number, (factor, taps) in enumerate(whole.stages):
        lines += [f"#define {upper}_STAGE{number}_FACTOR {factor}",
                  f"#define {upper}_STAGE{number}_LENGTH {len(taps)}",
                  *c_array(f"{name}_stage{number}", taps, bits)]
    write_text(path, "\n".join([*lines, "#endif", ""]))
    return cost


def c_array(name: str, values: NDArray[Any], bits: int | None) -> list[str]:
    def braced(items: list[str], is_row: bool) -> list[str]:
        text = "{ " + ", ".join(items) + " }," if is_row else ", ".join(items)
        return textwrap.wrap(text, 96, initial_indent="    ", subsequent_indent="      ",
                             break_on_hyphens=False)

    rows = np.atleast_2d(values)
    if bits is None:
        kind, after = "float", []
        texts = [[f"{value:.8e}f" for value in row.astype(np.float32)] for row in rows]
    else:
        kind = f"int{8 if bits <= 8 else 16 if bits <= 16 else 32}_t"
        integers, shifts = zip(*(fixed_point(row, bits) for row in rows))
        texts = [list(map(str, row)) for row in integers]
        after = [f"static const int {name}_shift = {shifts[0]};" if values.ndim == 1 else
                 f"static const int {name}_shift[] = {{ {', '.join(map(str, shifts))} }};"]
    size = "".join(f"[{length}]" for length in values.shape)
    body = [line for items in texts for line in braced(items, values.ndim == 2)]
    return [f"static const {kind} {name}{size} = {{", *body, "};", *after, ""]
