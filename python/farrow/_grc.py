# SPDX-License-Identifier: GPL-3.0-or-later
"""Checks a GRC block's settings in the editor.

An assertion can show only its own text. So each block has a hidden parameter whose dtype calls one
of these with the block's values, and GRC shows what it raises. They return that dtype.
"""
from __future__ import annotations

import ast
import warnings
from collections.abc import Callable, Iterable, Mapping
from functools import wraps
from numbers import Real
from pathlib import Path
from typing import Any

from ._native import _check_carriers, carrier, filter_spec, kernel, read_doppler

Values = Mapping[str, Any]


def check(of: Callable[[Values], None]) -> Callable[[Values], str]:
    @wraps(of)
    def checked(values: Values) -> str:
        try:
            of(values)
        except TypeError:
            pass  # a field is no number, and GRC says so beside it
        return "raw"

    return checked


def lower_rate(values: Values) -> float:
    """The rate that a block's edges count against."""
    if "channel_spacing" in values:
        return float(min(values["channel_spacing"], values["input_rate"], values["output_rate"]))
    if "input_rate" in values:
        return float(min(values["input_rate"], values["output_rate"]))
    if values["edge_rate"] is None:
        raise ValueError("edges in Hz need a Sample Rate")
    return float(values["edge_rate"])


@check
def edges(values: Values) -> None:
    """Of a block that has a specification."""
    if values.get("filter_from", "spec") != "spec" or values.get("method", "lowpass") not in (
            "lowpass", "minimax", "least_squares"):
        return
    in_hz = values["edge_unit"] == "hz"
    rate = lower_rate(values) if in_hz else 1
    most = 1.0
    if "channel_spacing" in values and min(values["input_rate"], values["output_rate"]) > 0:
        most = min(values["input_rate"], values["output_rate"]) / lower_rate(values)
    passband, stopband = values["passband"], values["stopband"]
    for edge, limit in (passband, most / 2), (stopband or 0, most):
        if not in_hz and edge > max(limit, 1):
            raise ValueError(f"{edge:g} is over {limit:g}: set Edges In to Hz")
    if in_hz and stopband is None and 0 < passband < 0.5 < 1e-3 * rate:
        raise ValueError(f"{passband:g} Hz looks like a fraction: set Edges In to Fractions, "
                         "or give a Stopband too")
    spec = filter_spec.from_hz(rate, passband, stopband, values["attenuation_db"],
                               values["ripple_db"]) if in_hz or most > 1 else filter_spec(
        passband, stopband, values["attenuation_db"], values["ripple_db"])
    if spec.passband + spec.stopband > most * (1 + 1e-8):
        raise ValueError(f"Passband and Stopband add up to {passband + stopband:g}, which is over "
                         f"{most * rate:g}: lower one, or aliases would reach the passband")


@check
def bandpass(values: Values) -> None:
    edges(values)
    if path := values["doppler_file"]:
        if not values["carrier_freq"] > 0:
            raise ValueError("a Doppler File needs a Carrier Frequency")
        if Path(path).is_file():  # the flowgraph may run in another folder, or the file come later
            read_doppler(path)


@check
def carriers(values: Values) -> None:
    """Of the combiner."""
    _check_carriers(values["output_rate"], values["carriers"], values["type"] == "float")


def without_keywords(field: object) -> str:
    """In a callback GRC puts `self.` before each variable's name, and so breaks `gain=gain`."""
    tree = ast.parse(f"({field})", mode="eval")
    for call in ast.walk(tree):
        for one in call.keywords if isinstance(call, ast.Call) else []:
            if one.arg:
                one.arg, one.value = None, ast.Dict([ast.Constant(one.arg)], [one.value])
    return f"({ast.unparse(tree)})"


def carriers_in_cpp(given: Iterable[Iterable[Any]]) -> str:
    """The list as it stands now."""
    def text_of(one: carrier) -> str:
        rows = [] if one.pulse is None else one.pulse.coefficients.tolist()
        table = str(rows).replace("[", "{").replace("]", "}")
        pulse = "None" if one.pulse is None else (
            f"gr::farrow::poly_filter({table}, {one.pulse.stretch})")
        return (f"gr::farrow::carrier({one.center_freq}, {one.input_rate}, {one.bandwidth}, "
                f"{one.transition}, {one.gain}, {pulse}, {one.enabled})")

    return "{ %s }" % ", ".join(text_of(carrier(*one)) for one in given)


@check
def cutoffs(values: Values) -> None:
    """Of the Farrow Filter."""
    kind = str(values["kind"])
    if kind == "complex_bandpass" and values["type"] == "ff":
        raise ValueError("a band on one side has a complex output: set Type to Float to Complex")
    if not issubclass(type(values["output_rate"]), (Real, type(None))):
        raise ValueError(f"Output Rate is {values['output_rate']!r}, but must be a number or None")
    cutoff: Any = (float(values["cutoff"]) if kind in ("lowpass", "highpass")
                   else (float(values["low_cutoff"]), float(values["high_cutoff"])))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the block gives that when it runs
        kernel.tunable_filter_cc(values["input_rate"], kind, cutoff, values["transition"],
                                 values["output_rate"], values["attenuation_db"],
                                 values["ripple_db"], values["gain"])


@check
def synchroniser(values: Values) -> None:
    """Of the Farrow Symbol Sync."""
    modulation, detector = str(values["modulation"]), str(values["detector"])
    is_real = values["modulation"].samples == "float"
    (kernel.symbol_sync_ff if is_real else kernel.symbol_sync_cc)(
        values["samples_per_symbol"], modulation=None if modulation == "none" else modulation,
        detector=None if detector == "auto" else detector,
        outputs_per_symbol=values["outputs_per_symbol"],
        carrier_range=0 if is_real or modulation == "none" else values["carrier_range"])
