# SPDX-License-Identifier: GPL-3.0-or-later
"""What recording programs put in the names of their files."""
from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from . import options

_NUMBER = r"\d{1,12}(?:\.\d{1,9})?"
_UTC = r"(?P<time>\d{8}_\d{6})"
# Only times in UTC are taken. Those of SDR++ and URH are local.
PATTERNS = {
    "gqrx": rf"gqrx_{_UTC}_(?P<center>{_NUMBER})_(?P<rate>{_NUMBER})_fc",
    "SatDump": (r"(?P<time>\d{4}-\d\d-\d\d_\d\d-\d\d-\d\d(?:-\d{3})?)_"
                rf"(?P<rate>{_NUMBER})SPS_(?P<center>{_NUMBER})Hz"),
    "SDR#, HDSDR or SDRuno": (rf"(?:SDRSharp|HDSDR|SDRuno)_{_UTC}Z_(?P<center>{_NUMBER}[kM]?)Hz"
                              r"(?![a-z_]*AF)"),
    "SDR++": rf"baseband_(?P<center>{_NUMBER})Hz_\d\d-\d\d-\d\d_",
    "KiwiSDR": r"(?P<time>\d{8}T\d{6})Z_(?P<center>\d{1,12})_(?:.*_)?iq",
    "URH": (r"-\d{8}_\d{6}-(?P<center>\d{1,9}(?:_\d{1,12})?[kMG]?)Hz-"
            r"(?P<rate>\d{1,9}(?:_\d{1,12})?[kMG]?)Sps"),
    "rtl_433": rf"(?:^|_)(?P<center>{_NUMBER}M)(?:Hz)?_(?P<rate>{_NUMBER}k)(?:sps)?(?![a-z\d])",
}


@dataclass(frozen=True)
class Clues:
    reason: str = ""
    format: str | None = None
    rate: float | None = None
    center: float | None = None
    time: str | None = None


def _time(text: str) -> str | None:
    digits = re.sub(r"\D", "", text)
    with suppress(ValueError):
        stamp = datetime.strptime(digits[:14], "%Y%m%d%H%M%S").isoformat()
        return stamp + f".{digits[14:]}" * (len(digits) > 14) + "Z"
    return None


def clues_in(path: Path) -> Clues:
    for program, pattern in PATTERNS.items():
        if match := re.search(pattern, path.name, re.IGNORECASE | re.ASCII):
            fields, suffix = match.groupdict(), path.suffix.lower()[1:]
            rate, center = (options.frequency(fields.get(key, "0").replace("_", ".")) or None
                            for key in ("rate", "center"))
            # SatDump's older extensions leave out that the samples are complex.
            format = ("cf32" if (program, suffix) == ("gqrx", "raw") else "c" + suffix
                      if program == "SatDump" and suffix in ("f32", "s16", "s8") else None)
            return Clues(f"its name, as {program} writes it", format, rate, center,
                         _time(fields.get("time", "")))
    return Clues()


def with_values(name: str, rate: float, center: float | None) -> str:
    """The name for a converted file, which must not tell the old rate or center."""
    def written(match: re.Match[str], key: str, value: float) -> str:
        unit = match[key][-1] if match[key][-1].isalpha() else ""
        places = 12 if unit in ("G", "g") else 9
        text = f"{value / options.frequency('1' + unit):.{places}f}".rstrip("0").rstrip(".")
        return text.replace(".", "_" if "Sps" in match.re.pattern else ".") + unit

    for pattern in PATTERNS.values():
        if match := re.search(pattern, name, re.IGNORECASE | re.ASCII):
            changes = [(match.span(key), written(match, key, value)) for key, value
                       in [("rate", rate), ("center", center)] if value
                       and key in match.groupdict()]
            for (begin, end), text in sorted(changes, reverse=True):
                name = name[:begin] + text + name[end:]
            break
    return name
