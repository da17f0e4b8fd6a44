# SPDX-License-Identifier: GPL-3.0-or-later
"""Files that hold FIR taps or arrays, as other design tools save them."""
from __future__ import annotations

import csv
import io
import math
import re
import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._native import poly_filter
from .._native.design import from_taps, to_taps
from ._table import TYPOGRAPHY

NPY_MAGIC = b"\x93NUMPY"
HIGHEST_DEGREE = 7


def from_npy(data: bytes) -> NDArray[np.float64]:
    """The header is checked first, since NumPy would allocate whatever it claims."""
    file = io.BytesIO(data)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            read_header: Any = (np.lib.format.read_array_header_1_0 if data[6:7] == b"\1"
                                else np.lib.format.read_array_header_2_0)
            file.seek(8)
            shape, is_fortran, dtype = read_header(file)
    except Exception as error:  # its parser raises whatever Python's own does
        raise ValueError(f"its .npy header is damaged: {str(error)[:80]}") from None
    if dtype.kind not in "iuf" or not 1 <= len(shape) <= 2 or min(shape) < 1:
        raise ValueError(f"it holds an array of {dtype} with the shape {shape}, but must hold real "
                         "numbers on one or two axes")
    if math.prod(shape) * dtype.itemsize > len(data) - file.tell():
        raise ValueError("it is cut off")
    array = np.frombuffer(data, dtype, math.prod(shape), file.tell())
    with np.errstate(all="ignore"):
        return np.array(array.reshape(shape, order="F" if is_fortran else "C"), float, ndmin=2)


def to_npy(filter: poly_filter) -> bytes:
    if holds_taps(filter.coefficients, None, False):
        raise ValueError("a table of one row or column would be read back as FIR taps: save it as "
                         "JSON or CSV")
    file = io.BytesIO()
    np.save(file, np.ascontiguousarray(filter.coefficients))
    return file.getvalue()


def to_coe(filter: poly_filter, phases: int) -> str:
    """Xilinx's tools take no exponents."""
    taps = (np.format_float_positional(tap, trim="0") for tap in to_taps(filter, phases))
    return (f"; A prototype lowpass with {phases} phases\nradix=10;\ncoefdata=\n"
            + ",\n".join(taps) + ";\n")


def _from_coe(text: str) -> list[float] | None:
    """Xilinx's. A semicolon ends a statement, and starts a comment."""
    plain = re.sub(r";.*", ";", text)
    found = re.search(r"\bcoefdata[ \t\n]{0,99}=([^;]*)", plain, re.IGNORECASE)
    if not found:
        return None

    def setting(name: str) -> int:
        value = re.search(rf"\b{name} {{0,9}}= {{0,9}}(\d{{1,2}})", plain, re.IGNORECASE)
        return int(value[1]) if value else 0

    radix, words = setting("radix") or 10, found[1].replace(",", " ").split()
    try:
        if radix == 10:
            return [float(word) for word in words]
        # Two's complement.
        bits = setting("coefficient_width") or max(map(len, words)) * round(math.log2(radix))
        return [float((int(word, radix) + 2**(bits - 1)) % 2**bits - 2**(bits - 1))
                for word in words]
    except (ValueError, OverflowError):
        raise ValueError(f"its CoefData are not all numbers of radix {radix}") from None


def _from_filter_design(text: str) -> list[float] | None:
    """gr_filter_design saves a row for each setting, and one for the taps."""
    def row_named(name: str) -> re.Match[str] | None:
        return re.search(rf'^ {{0,9}}"?{name}"? {{0,9}}([,;\t]).*', text, re.MULTILINE | re.I)

    if not row_named("restype"):
        return None
    row = row_named("taps")
    if not row:
        raise ValueError("it is from gr_filter_design, but holds no FIR taps")
    try:
        # A spreadsheet pads rows at the end. A gap within the row is a tap that was lost.
        line = row[0].translate(TYPOGRAPHY).rstrip(row[1] + " \r")
        return [float(cell.replace(",", ".")) for cell
                in next(csv.reader([line], delimiter=row[1], skipinitialspace=True))[1:]]
    except (ValueError, csv.Error):
        raise ValueError("it is from gr_filter_design, but its FIR taps are not all real "
                         "numbers") from None


def taps_in(text: str) -> NDArray[np.float64] | None:
    """If it is in a format that only taps have."""
    taps = _from_coe(text)
    taps = _from_filter_design(text) if taps is None else taps
    return None if taps is None else np.array(taps)


def holds_taps(numbers: NDArray[np.float64], phases: int | None, is_said_table: bool) -> bool:
    if phases is not None and min(numbers.shape) > 1:
        raise ValueError(f"it has {numbers.shape[0]} rows of {numbers.shape[1]} numbers, but taps "
                         "must be one row or one column")
    return phases is not None or (min(numbers.shape) == 1 and numbers.size > 2
                                  and not is_said_table)


def filter_of_taps(taps: NDArray[np.float64], phases: int | None) -> poly_filter:
    if phases is None:
        raise ValueError(
            f"it holds {taps.size} numbers in one row or column, which look like FIR taps and not "
            "a table of polynomials. If they are a prototype lowpass at N times the rate, pass "
            "phases=N, as design.from_taps takes it. If it is a table, pass rows='powers'")
    if not np.isfinite(taps).all() or not taps.any():
        raise ValueError("its taps must be finite, and not all 0")
    # Tools scale their taps to a sum of 1, or to integers.
    with np.errstate(all="ignore"):
        gain = taps.sum() / phases
        if not 0.7 < gain < 1.4 and abs(taps.sum()) > 0.1 * np.abs(taps).sum():
            taps = taps / gain
    return from_taps(taps, phases, HIGHEST_DEGREE)
