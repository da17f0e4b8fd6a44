# SPDX-License-Identifier: GPL-3.0-or-later
"""What the commands' arguments share."""
from __future__ import annotations

import argparse
import re
from typing import NoReturn

from .._native import filter_spec

_NUMBER = re.compile(r"([-+]?(?:\d+(?:_\d+)*\.?\d*|\.\d+)(?:e[-+]?\d{1,2})?)\s*([kmg]?)\s*"
                     r"(?:hz|s/s|sps|sa/s)?", re.IGNORECASE)


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}\n")


def frequency(text: str) -> float:
    """Hz, as people type it. No radio runs at millihertz, so m is mega too."""
    match = _NUMBER.fullmatch(text.strip().replace("\N{MINUS SIGN}", "-"))
    if not match:
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a number such as 48000, 48k, 2.4M or 2.4e6"
            + (": leave out commas, and use a decimal point" if "," in text else ""))
    digits, _, exponent = match[1].lower().partition("e")
    # Scaled as text, since 1.001 * 1000 is not 1001.
    return float(f"{digits}e{int(exponent or 0) + 3 * ' kmg'.index(match[2].lower() or ' ')}")


def rate(text: str) -> float:
    if frequency(text) <= 0:
        raise argparse.ArgumentTypeError(f"it is {text}, but must be above 0")
    return frequency(text)


def add_spec(parser: argparse.ArgumentParser, passband: float, stopband: float | None,
             attenuation_db: float, ripple_db: float) -> None:
    group = parser.add_argument_group("specification", "Edges are fractions of the lower rate.")
    for name, unit, default in [("passband", "EDGE", passband), ("stopband", "EDGE", stopband),
                                ("attenuation", "DB", attenuation_db), ("ripple", "DB", ripple_db)]:
        group.add_argument("--" + name, type=float, metavar=unit, default=default,
                           help=f"default: {default or '1 - passband'}")


def spec_of(given: argparse.Namespace) -> filter_spec:
    return filter_spec(given.passband, given.stopband, given.attenuation, given.ripple)
