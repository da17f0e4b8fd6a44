# SPDX-License-Identifier: GPL-3.0-or-later
"""What the commands' arguments share."""
from __future__ import annotations

import argparse
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, timezone
from pathlib import Path
from typing import Any, NoReturn

from .._native import filter_spec
from .console import printable

_NUMBER = re.compile(r"([-+]?(?:\d+(?:_\d+)*\.?\d*|\.\d+)(?:e[-+]?\d{1,2})?)\s*([kmg]?)\s*"
                     r"(?:hz|s/s|sps|sa/s)?", re.IGNORECASE)


# These came later than others that start alike, whose short forms scripts may use.
_RELEASE_OF = {**dict.fromkeys(["--force", "--no-clobber", "--scheduler", "--phases", "--rows",
                                "--delimiter", "--variable", "--input-center", "--input-time"], 1),
               "--start": 2, "--duration": 2, "--mu-bits": 2}


class Parser(argparse.ArgumentParser):
    def _get_option_tuples(self, option_string: str) -> Any:
        found = super()._get_option_tuples(option_string)
        first = min((_RELEASE_OF.get(option[1], 0) for option in found), default=0)
        return [option for option in found if _RELEASE_OF.get(option[1], 0) == first]

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {printable(message)}\n")


def frequency(text: str) -> float:
    """Hz, as people type it. No radio runs at millihertz, so m is mega too."""
    if quotient := re.fullmatch(r"([^/]+)/ *([\d.][^/]*(?:/s)?)", text, re.IGNORECASE):
        if not frequency(quotient[2]):
            raise argparse.ArgumentTypeError(f"{text!r} divides by 0")
        return frequency(quotient[1]) / frequency(quotient[2])
    match = _NUMBER.fullmatch(text.strip().replace("\N{MINUS SIGN}", "-"))
    if not match:
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a number such as 48000, 48k, 2.4M, 2.4e6 or 48k/1.001"
            + (": leave out commas, and use a decimal point" if "," in text else ""))
    digits, _, exponent = match[1].lower().partition("e")
    # Scaled as text, since 1.001 * 1000 is not 1001.
    return float(f"{digits}e{int(exponent or 0) + 3 * ' kmg'.index(match[2].lower() or ' ')}")


def rate(text: str) -> float:
    if not 0 < frequency(text) < 1e300:
        raise argparse.ArgumentTypeError(f"it is {text}, but must be above 0")
    return frequency(text)


def time(text: str) -> str:
    """In UTC, as SigMF writes it."""
    match = re.fullmatch(r"(\d{4}-\d\d-\d\d[T ]\d\d:\d\d)(:\d\d(?:\.\d+)?)?(Z|[-+]\d\d:\d\d)",
                         text.strip().upper())
    with suppress(ValueError, OverflowError):
        if match and float((match[2] or ":0")[1:]) < 61:
            minute = datetime.fromisoformat(match[1] + match[3].replace("Z", "+00:00"))
            return minute.astimezone(timezone.utc).isoformat()[:16] + (match[2] or ":00") + "Z"
    raise argparse.ArgumentTypeError(f"{text!r} is not a time with its zone, such as "
                                     "2024-05-31T12:00:00Z or 2024-05-31T14:00+02:00")


def add_filter_file(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("a filter file from another program")
    group.add_argument("--phases", type=int, metavar="N", help="it holds FIR taps: a prototype "
                       "lowpass at N times the lower rate")
    group.add_argument("--variable", choices=["2mu-1", "mu"], help="what a table's powers are of")
    group.add_argument("--rows", choices=["powers", "segments"], help="what a table's rows are")
    group.add_argument("--delimiter", metavar="CHARACTER", help="between a table's numbers")


def filter_file(path: Path | None, given: argparse.Namespace) -> Any:
    keywords = {name: getattr(given, name) for name in ("phases", "variable", "rows", "delimiter")
                if getattr(given, name) is not None}
    if path is None and keywords:
        raise ValueError(f"--{next(iter(keywords))} describes a filter file, but none is given")
    if keywords.get("delimiter") in ("tab", "\\t"):
        keywords["delimiter"] = "\t"
    if path is None:
        return None
    from .. import design
    with naming_options():
        return design.load(path, **keywords)


@contextmanager
def naming_options() -> Iterator[None]:
    """For errors that name Python's keywords."""
    try:
        yield
    except ValueError as error:
        raise ValueError(re.sub(r"\b(phases|variable|rows|delimiter)=", r"--\1 ",
                                str(error))) from None


def edge(text: str) -> float:
    """A fraction of the rate, or Hz, which are never under 1."""
    with suppress(ValueError):
        return float(text)
    if frequency(text) < 1 and "/" not in text:
        raise argparse.ArgumentTypeError(f"it is {text}, but an edge in Hz must be 1 or more")
    return frequency(text)


def add_spec(parser: argparse.ArgumentParser, passband: float, stopband: float | None,
             attenuation_db: float, ripple_db: float) -> None:
    group = parser.add_argument_group(
        "specification", "An edge is in Hz, such as 3000 or 12.5k. A number under 1 is a fraction "
                         "of the lower rate.")
    group.add_argument("--passband", type=edge, metavar="EDGE", default=passband,
                       help=f"the gain is flat up to here; default: {passband}")
    group.add_argument("--stopband", type=edge, metavar="EDGE", default=stopband,
                       help="everything from here up is stopped; default: "
                            f"{stopband or '1 - passband'}")
    group.add_argument("--attenuation", type=float, metavar="DB", default=attenuation_db,
                       help=f"how far down images and aliases are; default: {attenuation_db}")
    group.add_argument("--ripple", type=float, metavar="DB", default=ripple_db,
                       help=f"of the passband's gain, peak to peak; default: {ripple_db}")


def has_edges_in_hz(given: argparse.Namespace) -> bool:
    return any(value is not None and value >= 1 for value in (given.passband, given.stopband))


def spec_of(given: argparse.Namespace, lower_rate: float | None) -> filter_spec:
    if not has_edges_in_hz(given):
        return filter_spec(given.passband, given.stopband, given.attenuation, given.ripple)
    if lower_rate is None:
        raise ValueError("an edge of 1 or more is in Hz, and so needs --rate")
    passband, stopband = (value * lower_rate if value is not None and value < 1 else value
                          for value in (given.passband, given.stopband))
    return filter_spec.from_hz(lower_rate, passband, stopband, given.attenuation, given.ripple)


def add_replacing(group: argparse._ActionsContainer) -> None:
    existing = group.add_mutually_exclusive_group()
    existing.add_argument("-f", "--force", action="store_true",
                          help="replace a file without asking")
    existing.add_argument("-n", "--no-clobber", action="store_true", help="never replace a file")
