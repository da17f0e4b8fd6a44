# SPDX-License-Identifier: GPL-3.0-or-later
"""Lists of channels, as people type them and as spreadsheets save them."""
from __future__ import annotations

import argparse
import csv
import functools
import io
import itertools
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from ..design._text import read_text
from . import options

NUMBERS = ["frequency", "rate", "bandwidth", "transition"]  # in the order of a list with no header
# Where a list has two headings for one thing, the earlier name counts.
HEADINGS = {
    "frequency": ["frequency", "freq", "centerfreq", "centerfrequency", "centrefreq",
                  "centrefrequency", "center", "centre", "offset"],
    "rate": ["rate", "samplingrate", "outputrate", "samplerate", "samprate"],
    "bandwidth": ["bandwidth", "bw", "width"],
    "transition": ["transition", "transitionwidth"],
    "name": ["name", "label", "alphatag", "station", "description", "channel"],
    "enabled": ["enabled", "enable", "active"],
}
SWITCHES = {**dict.fromkeys(["", "1", "true", "yes", "y", "on", "x"], True),
            **dict.fromkeys(["0", "false", "no", "n", "off"], False)}
COMMENT = re.compile(r"```|#(?![A-Z/0]+[!?]$|N/A$)")  # but not a spreadsheet's error
NOTHING = ["", "-", "na", "n/a", "none", "null"]
MOST_LINES = 50_000


@dataclass
class Entry:
    where: str  # for messages
    numbers: dict[str, float] = field(default_factory=dict)  # in Hz
    name: str = ""
    is_listed: bool = False
    lacks_unit: bool = False  # its frequency, in a list


@dataclass(frozen=True)
class Column:
    place: int
    unit: str = ""  # k, m or g, from its heading


def typed(text: str) -> Entry:
    """[NAME=]FREQ[:RATE[:BANDWIDTH[:TRANSITION]]]"""
    name, _, rest = text.rpartition("=")
    parts = rest.split(":")
    if len(parts) > len(NUMBERS) or not parts[0]:
        raise argparse.ArgumentTypeError(f"{text!r} is not {typed.__doc__}")
    return Entry(f"--channel {text}",
                 {key: options.frequency(part) for key, part in zip(NUMBERS, parts) if part}, name)


def _hertz(cell: str, unit: str, delimiter: str) -> float:
    """Spreadsheets group digits, and many write a decimal comma."""
    text = re.sub(r"(?<=\d)[ '’](?=\d{3}\b)", "", cell)
    digits = re.match(r"[-+−]?[\d.,]*", text)
    number, rest = (digits[0], text[digits.end():]) if digits else ("", text)
    if unit and not re.search("[a-df-z]", rest.lower()):
        rest += unit
    marks = re.findall("[.,]", number)
    if len(marks) == 1 and re.fullmatch(r"\D?[1-9]\d{0,2}[.,]\d{3}", number):
        scaled = re.match(r"\s*[emg]", rest.lower())
        if not scaled and (marks == [","] or (delimiter == ";" and "k" not in rest.lower())):
            raise ValueError(f"{cell!r} may be {re.sub('[.,]', '', number)} or "
                             f"{float(re.sub('[^0-9]', '.', number.lstrip('+-−'))):g}: "
                             "write it with no thousands mark, and a decimal point")
    elif len(marks) > 1:
        if not re.fullmatch(r"\D?\d{1,3}([.,])\d{3}(\1\d{3})*((?!\1)[.,]\d*)?", number):
            raise ValueError(f"{cell!r} is not a number")
        number = number.replace(marks[0], "")
    try:
        return options.frequency(number.replace(",", ".") + rest)
    except argparse.ArgumentTypeError:
        raise ValueError(f"{cell!r} is not a number such as 48000, 48k or 145.5M") from None


def _is_number(cell: str) -> bool:
    return bool(re.fullmatch(r"[-+−]?\.?\d[\d.,'’ _]*(e[-+]?\d+)? ?[kmg]?(hz|s/s|sps)?",
                             cell.lower()))


def _header(cells: list[str]) -> dict[str, Column]:
    """Empty if the row is none."""
    if any(map(_is_number, cells)):
        return {}
    found: dict[str, list[Column]] = {}
    for place, cell in enumerate(cells):
        words = re.findall("[a-z/]+", cell.lower())
        unit = re.fullmatch("([kmg]?)(hz|s/s|sps)", words[-1]) if words else None
        heading = "".join(words[:-1] if unit else words).removesuffix("in" if unit else "")
        found.setdefault(heading, []).append(Column(place, unit[1] if unit else ""))
    columns = {}
    for key, names in HEADINGS.items():
        for name in [name for name in names if name in found][:1]:
            if len(found[name]) > 1 and key in NUMBERS:
                raise ValueError(f"two columns are headed {name}")
            columns[key] = found[name][0]
    return columns if "frequency" in columns else {}


def _is_comment(cells: list[str]) -> bool:
    """A name such as "#1 repeater" is none."""
    return bool(COMMENT.match(cells[0])) and not (
        re.fullmatch(r"#\d{1,3} +[^\W\d].*", cells[0])
        and any(map(_is_number, cells[1:])) and not _is_number(cells[0][1:]))


def _rows(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    for row in reader:
        cells = [re.sub(r'^="(.*)"$', r"\1", cell.strip()).lstrip("'") for cell in row]
        if any(cells) and (not _is_comment(cells) or _header(cells)):
            yield reader.line_num, cells


def _delimiter(text: str) -> str:
    """The one that yields a header, or else the first that the rows all have."""
    def merit(delimiter: str) -> tuple[int, bool]:
        rows = [cells for _, cells in itertools.islice(_rows(text, delimiter), 1000)]
        return (max((len(_header(cells)) for cells in rows[:50]), default=0),
                all(len(cells) > 1 for cells in rows))

    return max(";\t|, ", key=merit)


def _entry(cells: list[str], columns: dict[str, Column], where: str,
           delimiter: str) -> Entry | None:
    def cell_of(key: str) -> str:
        return "".join(cells[columns[key].place:][:1]) if key in columns else ""

    if cell_of("enabled").lower() not in SWITCHES:
        raise ValueError(f"enabled is {cell_of('enabled')!r}, but must be yes or no")
    if not SWITCHES[cell_of("enabled").lower()]:
        return None
    numbers = {key: _hertz(cell_of(key), columns[key].unit, delimiter) for key in NUMBERS
               if cell_of(key).lower() not in NOTHING}
    if "frequency" not in numbers:
        raise ValueError("it has no frequency")
    lacks_unit = not columns["frequency"].unit and not re.search("[a-z]", cell_of("frequency"),
                                                                 re.I)
    return Entry(where, numbers, cell_of("name"), True, lacks_unit)


def _by_position(cells: list[str]) -> dict[str, Column]:
    """With no header: the numbers in order, and perhaps a name before or after them."""
    filled = [place for place, cell in enumerate(cells) if cell]
    named = [place for place in (0, filled[-1]) if not _is_number(cells[place])][:1]
    places = [place for place in range(filled[-1] + 1) if place not in named]
    if not places or len(places) > len(NUMBERS) or not _is_number(cells[places[0]]):
        raise ValueError("it is neither a header with a column called frequency, nor a frequency, "
                         "rate, bandwidth and transition")
    return {**{key: Column(place) for key, place in zip(NUMBERS, places)},
            **{"name": Column(place) for place in named}}


def _entries(text: str, path: Path) -> Iterator[Entry]:
    delimiter = _delimiter(text)
    rows = [row for row in _rows(text, delimiter) if not row[1][0].lower().startswith("sep=")]
    first = next((number for number, (_, cells) in enumerate(rows) if _header(cells)), None)
    header = [] if first is None else rows[first][1]
    columns = _header(header)
    for number, (line, cells) in enumerate(rows):
        try:
            if not header and _is_number(cells[0]) != _is_number(rows[-1][1][0]):
                raise ValueError("with no header, every row must start with a frequency, or "
                                 "every row with a name")
            if first is not None and number < first:  # a title
                if sum(map(_is_number, cells)) > 1:
                    raise ValueError("it has numbers, but comes before the header")
            elif cells != header and not _is_comment(cells):
                if header and any(cells[len(header):]):
                    raise ValueError("it has more cells than the header: quote any with a comma")
                if entry := _entry(cells, columns or _by_position(cells), f"{path}, line {line}",
                                   delimiter):
                    yield entry
        except ValueError as error:
            raise ValueError(f"line {line}: {error}") from None


@functools.cache
def _plain(character: str) -> str:
    """Such as a space for one that does not break. The letters of names stay as they are."""
    is_letter = unicodedata.category(character)[0] in "LM" and not "\uff00" < character < "\uff5f"
    return character if is_letter else unicodedata.normalize("NFKC", character)


def read(path: Path) -> list[Entry]:
    try:
        text = read_text(path)
        if len(re.findall(r"^[ \t,;|]*[^\s,;|]", text, re.MULTILINE)) > MOST_LINES:
            raise ValueError(f"it has over {MOST_LINES} lines, which is the limit")
        text = re.sub("[^\0-\x7f]", lambda one: _plain(one[0]), unicodedata.normalize("NFC", text))
        # Joiners belong in some scripts' words, but not beside a digit.
        text = re.sub("[\u200b\u200e\u200f\u2060]|(?<![^\0-\x7f])[\u200c\u200d]+", "", text)
        return list(_entries(text, path))
    except (ValueError, csv.Error) as error:
        raise ValueError(f"{path}: {error}") from None
