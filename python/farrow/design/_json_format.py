# SPDX-License-Identifier: GPL-3.0-or-later
"""The module's own file format. Every version that was ever released must still load."""
from __future__ import annotations

import json
import re
from typing import Any, Union

from .._native import cascade, filter_spec, poly_filter

Saved = Union[poly_filter, cascade, filter_spec]
FORMAT = "gr-farrow filter"
VERSION = 1
SPEC_FIELDS = ["passband", "stopband", "attenuation_db", "ripple_db"]


def to_json(filter: Saved) -> str:
    text = json.dumps({"format": FORMAT, "version": VERSION, **fields_of(filter)}, indent=2)
    # A line to each row of numbers.
    text = re.sub(r"\[[^][{}]*]", lambda row: "".join(row[0].split()).replace(",", ", "), text)
    return text + "\n"


def fields_of(filter: Saved) -> dict[str, Any]:
    if isinstance(filter, filter_spec):
        return {"type": "filter_spec", **{name: getattr(filter, name) for name in SPEC_FIELDS}}
    if isinstance(filter, cascade):
        stages = [{"factor": factor, "taps": taps.tolist()} for factor, taps in filter.stages]
        return {**fields_of(filter.filter), "type": "cascade", "stages": stages}
    return {"type": "poly_filter", "stretch": filter.stretch,
            "coefficients": filter.coefficients.tolist()}


def from_json(text: str) -> Saved:
    try:
        saved = json.loads(text, parse_int=float, object_pairs_hook=without_repeats)
    except json.JSONDecodeError as error:
        raise ValueError(f"line {error.lineno}, column {error.colno}: not valid JSON "
                         f"({error.msg})") from None
    except RecursionError:
        raise ValueError("its JSON is nested too deeply to be a filter") from None
    if not isinstance(saved, dict) or saved.get("format") != FORMAT:
        raise ValueError(f'it is JSON, but lacks "format": "{FORMAT}"')
    version = numbers(saved, "version", 0)
    if version > VERSION:
        raise ValueError(f"its format version is {version:g}, and this gr-farrow reads up to "
                         f"{VERSION}: upgrade gr-farrow")
    if version != VERSION:
        raise ValueError(f"version is {version:g}, but must be {VERSION}")

    kind = saved.get("type")
    if kind == "filter_spec":
        return filter_spec.from_hz(1, *(numbers(saved, name, 0) for name in SPEC_FIELDS))
    if kind not in ("poly_filter", "cascade"):
        raise ValueError(f"type is {brief(kind)}, but must be poly_filter, cascade or filter_spec")
    filter = poly_filter(numbers(saved, "coefficients", 2), numbers(saved, "stretch", 0))
    if kind == "poly_filter":
        return filter
    if not isinstance(stages := saved.get("stages"), list):
        raise ValueError(f"stages is {brief(stages)}, but must be a list")
    return cascade([(numbers(s, "factor", 0), numbers(s, "taps", 1)) for s in stages], filter)


def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for name, value in pairs:
        if fields.setdefault(name, value) != value:
            raise ValueError(f"{brief(name)} is given twice, with different values")
    return fields


def brief(value: Any) -> str:
    text = "missing" if value is None else json.dumps(value)
    return text if len(text) <= 40 else text[:37] + "..."


def numbers(fields: Any, name: str, depth: int) -> Any:
    """A field that must be a number, or lists of them nested that deep."""
    def check(value: Any, place: str, left: int) -> None:
        if not isinstance(value, list if left else float):
            raise ValueError(f"{place} is {brief(value)}, but must be a "
                             + ("list" if left else "number"))
        for i, item in enumerate(value if left else ()):
            check(item, f"{place}[{i}]", left - 1)
            if left == 2 and len(item) != len(value[0]):
                raise ValueError(f"{place}[{i}] has {len(item)} numbers, but must have "
                                 f"{len(value[0])}, like the first row")

    found = fields.get(name) if isinstance(fields, dict) else None
    check(found, name, depth)
    return found
