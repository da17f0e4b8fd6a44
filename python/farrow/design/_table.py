# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds the table of numbers in a CSV file, as people and spreadsheets write one."""
from __future__ import annotations

import csv
import math
import re
from dataclasses import dataclass

NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eEdD][+-]?\d+)?", re.ASCII)
NUMERIC = re.compile(r"[+-]?[.,]?\d")  # at its start
FAILED_NUMBER = re.compile(r"[+-]?(nan|inf|infinity)|#[A-Z/0]+[!?]|#N/A", re.IGNORECASE)
TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "\xa0": " ", "\u202f": " ", "\u200b": None})
INDEX_NAMES = {"", "#", "m", "j", "n", "degree", "power", "segment", "index", "row"}

Row = tuple[int, list[str]]  # its line number, and its cells


@dataclass(frozen=True)
class Table:
    numbers: list[list[float]]
    header: list[str]  # a name for each column, or empty
    notes: str  # the titles and comments


def read_table(text: str, delimiter: str | None = None) -> Table:
    lines = [(number, line) for number, line in enumerate(text.translate(TYPOGRAPHY).split("\n"), 1)
             if line.strip(' \t,;|"')]
    if lines and (named := re.fullmatch(r'"?sep=(.)"?', lines[0][1].strip(" "))):
        delimiter, lines = delimiter or named[1], lines[1:]
    delimiter = delimiter or find_delimiter(lines)

    rows = [(number, split(line, number, delimiter)) for number, line in lines]
    width = sum(map(bool, rows[-1][1])) if rows else 0
    above: list[Row] = []
    body: list[Row] = []
    notes = []
    for (number, cells), (_, line) in zip(rows, lines):
        filled = [cell for cell in cells if cell]
        if not filled:
            continue
        if filled[0].startswith(("#", "%", "//")) and not FAILED_NUMBER.fullmatch(filled[0]):
            notes.append(line)
        elif not body and is_heading(filled, width):
            notes.append(line)
            above += [] if set(line) <= set("-=_ \t,;|") else [(number, cells)]
        else:
            body.append((number, cells))
    if not body:
        raise ValueError("it holds no table of numbers")
    header, body = without_labels(above[-1][1] if above else [], body)
    return Table(parse(body), header, "\n".join(notes))


def is_heading(cells: list[str], width: int) -> bool:
    """Whether they are a title or header, and not the table's first row with a typo in it."""
    numeric = [bool(NUMERIC.match(cell) or FAILED_NUMBER.fullmatch(cell)) for cell in cells]
    return 2 * sum(numeric) < len(cells) or (not numeric[0] and len(cells) != width)


def split(line: str, number: int, delimiter: str) -> list[str]:
    if delimiter == " ":
        return [cell.strip('"') for cell in line.split()]
    try:
        return [cell.strip() for cell in
                next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
    except csv.Error as error:
        raise ValueError(f"line {number}: {error}") from None


def find_delimiter(lines: list[tuple[int, str]]) -> str:
    """The one that makes most lines into numbers."""
    def score(delimiter: str) -> tuple[int, bool]:
        rows = [[cell for cell in split(line, number, delimiter) if cell]
                for number, line in lines[:200]]
        good = [row for row in rows if all(map(NUMBER.fullmatch, row))]
        return len(good), any(delimiter in line for _, line in lines[-3:])

    digits = [(number, line.strip()) for number, line in lines if NUMBER.match(line.strip())]
    if digits and all(re.fullmatch(r"[+-]?\d+,\d+([eE][+-]?\d+)?", line) for _, line in digits):
        raise ValueError(f"line {digits[0][0]}: {digits[0][1]} may be two numbers or one: "
                         "pass delimiter=',' for two, or delimiter=';' for one")
    return max(",;\t| ", key=score)


def without_labels(header: list[str], body: list[Row]) -> tuple[list[str], list[Row]]:
    """Drops empty columns at the sides, and a first row or column that only counts."""
    def counts(cells: list[str]) -> bool:
        start = int(cells[0]) if cells and re.fullmatch(r"-?\d{1,6}", cells[0]) else 0
        return cells == [str(start + i) for i in range(len(cells))]

    def columns(keep: list[int]) -> tuple[list[str], list[Row]]:
        return ([header[i] for i in keep if i < len(header)],
                [(number, [cells[i] for i in keep if i < len(cells)]) for number, cells in body])

    used = [i for _, cells in body for i, cell in enumerate(cells) if cell]
    header, body = columns(list(range(min(used), max(used) + 1)))
    first = body[0][1]
    fractions = any(not re.fullmatch(r"[+-]?\d*", cell) for _, row in body[1:] for cell in row)
    if fractions and (len(first) > 2 and first[0] in ("0", "1") and counts(first)
                      or first[0].lower() in INDEX_NAMES and counts(first[1:])):
        header, body = first, body[1:]
    named = bool(header) and header[0].lower() in INDEX_NAMES
    if counts([row[0] for _, row in body]) and (named or fractions and len(body) > 2):
        header, body = columns(list(range(1, max(len(row) for _, row in body))))
    return header if len(header) == len(body[0][1]) else [], body


def parse(body: list[Row]) -> list[list[float]]:
    marks: dict[str, int] = {}
    table = []
    for number, cells in body:
        row = []
        for column, cell in enumerate(cells, 1):
            plain = cell.replace(",", ".").lower().replace("d", "e")
            if not NUMBER.fullmatch(cell) or not math.isfinite(value := float(plain)):
                raise ValueError(f"line {number}: item {column} is {cell[:30]!r}, but must be a "
                                 "finite number")
            marks.update({mark: number for mark in ".," if mark in cell and mark not in marks})
            row.append(value)
        if len(row) != len(body[0][1]):
            raise ValueError(f"line {number} has {len(row)} numbers, but must have "
                             f"{len(body[0][1])}, like line {body[0][0]}")
        table.append(row)
    if len(marks) > 1:
        raise ValueError(f"line {marks[',']} has a decimal comma and line {marks['.']} a decimal "
                         "point: use one, and no thousands separator")
    return table
