# SPDX-License-Identifier: GPL-3.0-or-later
"""Saving and loading filters."""
from __future__ import annotations

import os

from .._native import cascade, filter_spec, poly_filter
from .._native.design import from_mu_powers
from ._csv_format import VARIABLES, from_csv, to_csv
from ._json_format import Saved, from_json, to_json
from ._taps_formats import (NPY_MAGIC, filter_of_taps, from_npy, holds_taps, taps_in, to_coe,
                            to_npy)
from ._text import MAX_BYTES, TOO_LARGE, PathLike, read_bytes, text_of, write_bytes

# Programs would take a file with such a name for something that it is not.
OTHER_FORMATS = (".mat .m .npz .h5 .hdf5 .pkl .pickle .xls .xlsx .ods .tsv .xml .mif .fcf .wav .h "
                 ".c .png .pdf .svg").split()


def _as_bytes(filter: Saved, suffix: str, phases: int | None) -> bytes:
    if suffix in OTHER_FORMATS:
        raise ValueError(f"a filter cannot be saved as {suffix}: end the name in .json, .csv, .npy "
                         "or .coe" + ", or use export_c_header" * (suffix in (".h", ".c")))
    if (phases is None) == (suffix == ".coe"):
        raise ValueError("a .coe file holds FIR taps: pass phases=N for N taps to a segment"
                         if phases is None else "phases is only for a name that ends in .coe")
    if suffix not in (".csv", ".npy", ".coe"):
        if not isinstance(filter, (poly_filter, cascade, filter_spec)):
            raise ValueError(f"filter is of type {type(filter).__name__}, but must be a "
                             "poly_filter or a cascade or a filter_spec")
        return to_json(filter).encode()
    if not isinstance(filter, poly_filter):
        raise ValueError(f"filter is of type {type(filter).__name__}, but must be a poly_filter "
                         f"for {suffix[1:].upper()}: save others as JSON")
    if suffix == ".csv":
        return to_csv(filter).encode()
    if filter.stretch != 1:
        raise ValueError(f"filter has a stretch, which {suffix} cannot hold: save it as JSON")
    return to_npy(filter) if phases is None else to_coe(filter, phases).encode()


def save(filter: Saved, path: PathLike, *, phases: int | None = None) -> None:
    """Saves a poly_filter, cascade or filter_spec, bit for bit.

    filter: what to save
    path: the file. It is JSON, unless the name ends in .csv, .npy or .coe, which hold a poly_filter
        only
    phases: for .coe, which holds FIR taps and so is not exact: the taps to a segment
    """
    data = _as_bytes(filter, os.path.splitext(path)[1].lower(), phases)
    if len(data) > MAX_BYTES:
        raise ValueError(f"{os.fspath(path)} would be {TOO_LARGE}")
    write_bytes(path, data)


def load(path: PathLike, *, variable: str | None = None, rows: str | None = None,
         delimiter: str | None = None, phases: int | None = None) -> Saved:
    """Loads what `save` wrote, any table of coefficients, or FIR taps.

    path: the file
    variable: what the powers in a table from elsewhere are of: "2mu-1", the default, or "mu"
    rows: what a row of such a table holds: "powers", the default, or "segments"
    delimiter: the character between its numbers, where 1,5 could be one number or two
    phases: if given, the file holds the taps of a prototype lowpass at that many times the rate
    """
    if variable not in (None, *VARIABLES):
        raise ValueError(f"variable is {variable!r}, but must be '2mu-1' or 'mu'")
    if rows not in (None, "powers", "segments"):
        raise ValueError(f"rows is {rows!r}, but must be 'powers' or 'segments'")
    if delimiter is not None and len(delimiter) != 1:
        raise ValueError(f"delimiter is {delimiter!r}, but must be one character")
    if phases is not None and not 1 <= phases <= 1 << 20:
        raise ValueError(f"phases is {phases}, but must be from 1 to {1 << 20}")
    try:
        data = read_bytes(path)
        if data.startswith(NPY_MAGIC):
            array = from_npy(data)
            if holds_taps(array, phases, bool(variable or rows)):
                return filter_of_taps(array.ravel(), phases)
            return (from_mu_powers if variable == "mu" else poly_filter)(
                array.T if rows == "segments" else array)
        text = text_of(data)
        if text.lstrip().startswith("{") or os.fspath(path).lower().endswith(".json"):
            return from_json(text)
        if (taps := taps_in(text)) is not None:
            return filter_of_taps(taps, phases)
        return from_csv(text, variable, rows, delimiter, phases)
    except ValueError as error:
        raise ValueError(f"{os.fspath(path)}: {error}") from None
