# SPDX-License-Identifier: GPL-3.0-or-later
"""What recording programs put in the names of their files."""
from __future__ import annotations

import math
import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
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
# A number wherever it stands: 48000, 2.4e6, 1024k, 2.4Msps, 2M4, 2p4M and 2_4MHz. The underscore
# comes last, since it more often parts two numbers.
_START, _END = r"(?<!\d)(?<!\d\.)", r"(?P<unit>hz|sps|ss|sa?mps?|s)?(?![a-z\d]|\.\d)"
_FORMS = [re.compile(_START + number + _END, re.IGNORECASE | re.ASCII) for number in [
    r"(?P<whole>\d{1,12})(?P<multiple>[kmg])(?P<part>\d{1,6})",
    r"(?P<whole>\d{1,12})(?:[.p,](?P<part>\d{1,9}))?(?P<multiple>[kmg]|e\+?\d\d?|)",
    r"(?P<whole>\d{1,4})_(?P<part>\d{1,9})(?P<multiple>[kmg])"]]
# Each with its form for strftime, in which the marks between the numbers are those that are found.
_TIMES = {r"\d{4}([-_.]?)\d\d\1\d\d([-_T ]?)\d\d([-_.:]?)\d\d\3\d\d":
          r"%Y\1%m\1%d\2%H\3%M\3%S",
          r"\d\d(-\d\d){2}_\d\d-\d\d-\d{4}": "%H-%M-%S_%d-%m-%Y",
          r"\d\d-[A-Z][a-z]{2}-\d{4} \d{6}": "%d-%b-%Y %H%M%S"}
_MILLISECONDS = r"(?:(?P<mark>[-.]|(?<=_\d\d)_)\d{3}(?![\da-zA-Y]|\.\d|_\d+[MG]))?"


@dataclass(frozen=True)
class Values:
    rate: float
    center: float | None


@dataclass(frozen=True)
class Clues:
    reason: str = ""
    format: str | None = None
    rate: float | None = None
    center: float | None = None
    time: str | None = None
    center_step: float = 0  # to which the center is rounded


def _time(text: str) -> str | None:
    digits = re.sub(r"\D", "", text)
    with suppress(ValueError):
        stamp = datetime.strptime(digits[:14], "%Y%m%d%H%M%S").isoformat()
        return stamp + f".{digits[14:]}" * (len(digits) > 14) + "Z"
    return None


def _unit_of(number: str) -> float:
    return options.frequency("1" + number[-1] * number[-1].isalpha())


def clues_in(path: Path) -> Clues:
    for program, pattern in PATTERNS.items():
        if match := re.search(pattern, path.name, re.IGNORECASE | re.ASCII):
            fields, suffix = match.groupdict(), path.suffix.lower()[1:]
            rate, center = (options.frequency(fields.get(key, "0").replace("_", ".")) or None
                            for key in ("rate", "center"))
            # SatDump's older extensions leave out that the samples are complex.
            format = ("cf32" if (program, suffix) == ("gqrx", "raw") else "c" + suffix
                      if program == "SatDump" and suffix in ("f32", "s16", "s8") else None)
            # URH keeps three decimals of its unit, and HDSDR and SDRuno whole kHz.
            unit = _unit_of(fields["center"])
            step = unit / 1000 if program == "URH" else unit * (unit == 1000 and "HDSDR" in program)
            return Clues(f"its name, as {program} writes it", format, rate, center,
                         _time(fields.get("time", "")), step * (step > 1))
    return Clues()


def _time_in(name: str) -> tuple[re.Match[str], str, datetime] | None:
    """Where it stands, its form, and the time, in whatever zone."""
    for pattern, form in _TIMES.items():
        if match := re.search(rf"(?<!\d){pattern}(?!\d){_MILLISECONDS}", name, re.ASCII):
            form = match.expand(form) + (match["mark"] + "%f" if match["mark"] else "")
            with suppress(ValueError):
                return match, form, datetime.strptime(match[0], form)
    return None


def tells_as_local(name: str, stamp: str) -> bool:
    """Whether the name has that time with no Z. A header's time is then from the same clock."""
    found = _time_in(name)
    return bool(found and name[found[0].end():][:1] not in ("Z", "z") and abs(
        found[2] - datetime.fromisoformat(stamp[:19])) <= timedelta(seconds=2))


def with_later_time(name: str, seconds: float) -> str:
    with suppress(OverflowError):
        if seconds and (found := _time_in(name)):
            match, form, time = found
            text = (time + timedelta(seconds=seconds)).strftime(form)[:len(match[0])]
            return name[:match.start()] + text + name[match.end():]
    return name


def _written(value: float, multiple: str) -> str:
    places = 12 if multiple in ("G", "g") else 9
    text = f"{value / options.frequency('1' + multiple):.{places}f}"
    return text.rstrip("0").rstrip(".") + multiple


def _stands_for(match: re.Match[str], value: float | None) -> bool:
    """With a multiple it may be cut short, as 44k and 2M are for 44100 and 2048000."""
    part, unit = match["part"] or "", options.frequency("1" + match["multiple"].replace("+", ""))
    number = float(f"{match['whole']}.{part}0") * unit
    if not value or (unit == 1 and not match["unit"] and number < 1000):  # a count, more likely
        return False
    return math.isclose(number, value) or (
        unit > 1 and abs(number - value) < min(unit / 10**len(part), 0.05 * value))


def with_values(name: str, old: Values, new: Values) -> str:
    """The name for a converted file, which must not tell the old rate or center to any reader."""
    changes: dict[tuple[int, int], str] = {}

    def change(begin: int, end: int, text: str) -> None:
        if all(end <= first or last <= begin for first, last in changes):
            changes[begin, end] = text

    for program, pattern in PATTERNS.items():
        if match := re.search(pattern, name, re.IGNORECASE | re.ASCII):
            for key, value in [("rate", new.rate), ("center", new.center)]:
                if number := match.groupdict().get(key):
                    text = _written(value, number[-1] * number[-1].isalpha()) if value else number
                    change(*match.span(key), text.replace(".", "_" if program == "URH" else "."))
            break
    if found := _time_in(name):
        change(*found[0].span(), found[0][0])
    matches = [match for form in _FORMS for match in form.finditer(name)]
    for match in matches:
        span = match.start(), match.start("unit") if match["unit"] else match.end()
        multiple = match["multiple"] * match["multiple"].isalpha()
        if _stands_for(match, old.rate) and new.rate != old.rate:
            # To rtl_433, M with no unit is a frequency.
            change(*span, _written(new.rate, multiple if match["unit"] else "k" * bool(multiple)))
        elif _stands_for(match, old.center) and new.center:
            change(*span, _written(new.center, multiple))
    for match in matches:  # a rate that was wrong before
        if (match["unit"] or "").lower() == "sps" and not _stands_for(match, new.rate):
            change(match.start(), match.start("unit"),
                   _written(new.rate, match["multiple"] * match["multiple"].isalpha()))
    for (begin, end), text in sorted(changes.items(), reverse=True):
        name = name[:begin] + text + name[end:]
    return name
