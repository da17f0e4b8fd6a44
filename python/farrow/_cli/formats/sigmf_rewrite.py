# SPDX-License-Identifier: GPL-3.0-or-later
"""Makes SigMF metadata true of what a conversion gives."""
from __future__ import annotations

import bisect
import math
import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from .. import times

Meta = dict[str, Any]

# They describe the files that were read, and not the signal.
_STALE = ["core:dataset", "core:trailing_bytes", "core:metadata_only", "core:data_doi",
          "core:meta_doi", "core:collection"]
# What other namespaces call the rate, a number of samples for each of something, and the length.
_RATE = re.compile(r"(sample|samp|sampling|rx)_?rate|fs", re.IGNORECASE)
_SPAN = re.compile(r"samp(le)?s?_per_(?!sec)\w+|sps", re.IGNORECASE)
_LENGTH = re.compile(r"length|sample_(length|count)|(n|num|total)_?samp(le)?s", re.IGNORECASE)


@dataclass(frozen=True)
class Conversion:
    input_rate: float
    output_rate: float
    center: float | None = None  # the offset that is moved to 0 Hz
    reach: float | None = None  # from there, of what passes; by default half the output's rate
    skipped: int = 0  # outputs, before the first that is kept

    @property
    def ratio(self) -> Fraction:
        return Fraction(self.output_rate) / Fraction(self.input_rate)


def as_written(rate: float) -> float:
    """A whole one with no point, for readers that expect an integer."""
    return int(rate) if rate % 1 == 0 else rate


def first_index(meta: Meta) -> int:
    """Of the dataset. Indices should include core:offset, but some writers count from 0."""
    offset = int(meta["global"].get("core:offset", 0))
    starts = [segment["core:sample_start"] for segment in meta["captures"] + meta["annotations"]]
    return offset if min(starts, default=offset) >= offset else 0


def _captures(given: Meta, conversion: Conversion, first: int, frames: int) -> list[Meta]:
    old_first, ratio = first_index(given), conversion.ratio
    captures: dict[int, Meta] = {}  # of two on one sample, the later describes what follows
    timed: Meta = {}
    for old in given["captures"] or [{"core:sample_start": old_first}]:
        capture = dict(old)
        place = (old["core:sample_start"] - old_first) * ratio - conversion.skipped
        start = max(0, round(place))
        if start >= frames and captures and start:
            break
        if "core:global_index" in capture:  # what was lost before it, so no gap comes by rounding
            lost = old["core:global_index"] - old["core:sample_start"]
            capture["core:global_index"] = max(
                0, round(old_first * ratio) + conversion.skipped + start + round(lost * ratio))
        capture["core:sample_start"] = first + start
        capture.pop("core:header_bytes", None)
        late = (start - place) / Fraction(conversion.output_rate)
        if "core:datetime" in old:
            timed = old
            if late:
                capture["core:datetime"] = times.later(old["core:datetime"], late)
        elif timed and start == 0:  # the capture that told the time is not kept
            key = ("core:global_index" if "core:global_index" in old.keys() & timed.keys()
                   else "core:sample_start")
            capture["core:datetime"] = times.later(
                timed["core:datetime"],
                (old[key] - timed[key]) / Fraction(conversion.input_rate) + late)
        if type(capture.get("sdrangel:tsms")) is int:  # its time again, in milliseconds
            capture["sdrangel:tsms"] += round(1000 * late)
        if conversion.center and "core:frequency" in capture:
            capture["core:frequency"] += conversion.center
        captures[start] = capture
    return list(captures.values())


def _retune(note: Meta, tuning: float, conversion: Conversion) -> bool:
    """Moves edges that are offsets. False if the conversion takes away what they mark."""
    keys = [key for key in ("core:freq_lower_edge", "core:freq_upper_edge") if key in note]
    edges, half, center = [note[key] for key in keys], conversion.input_rate / 2, conversion.center
    # Edges should be radio frequencies where the capture has one, but some writers give offsets.
    if all(abs(edge) <= half < abs(edge - tuning) for edge in edges):
        tuning = 0
    if center and not tuning:
        note.update({key: note[key] - center for key in keys})

    def overlaps(middle: float, reach: float) -> bool:
        return bool(min(edges) - tuning <= middle + reach and max(edges) - tuning >= middle - reach)

    return len(edges) < 2 or not overlaps(0, half) or overlaps(
        center or 0, conversion.reach or conversion.output_rate / 2)


def _annotations(given: Meta, conversion: Conversion, first: int, frames: int) -> list[Meta]:
    def place_of(index: int) -> Fraction:
        return (index - old_first) * conversion.ratio - conversion.skipped

    old_first = first_index(given)
    capture_starts = [capture["core:sample_start"] for capture in given["captures"]]
    new_starts = [-conversion.skipped, *(round(place_of(start)) for start in capture_starts), 2**70]
    annotations = []
    for note in [dict(one) for one in given["annotations"]]:
        index, count = note["core:sample_start"], note.get("core:sample_count")
        within = bisect.bisect_right(capture_starts, index) - 1
        tuning = given["captures"][within].get("core:frequency", 0) if within >= 0 else 0
        # It grows to whole samples, to still cover what it marks, but stays in its capture.
        start = max(min(math.floor(place_of(index)), new_starts[within + 2] - 1),
                    new_starts[within + 1])
        # With no count it runs to the end of its capture.
        end = new_starts[within + 2] if count is None else start
        if count:
            last = bisect.bisect_left(capture_starts, index + count)
            end = min(frames, math.ceil(place_of(index + count)), new_starts[last + 1])
            note["core:sample_count"] = max(end - max(start, 0), 1)
        note["core:sample_start"] = first + max(start, 0)
        if 0 <= max(start, end - 1) and max(start, 0) < frames and _retune(note, tuning,
                                                                           conversion):
            annotations.append(note)
    return annotations


def _correct(fields: Meta, conversion: Conversion, frames: int | None) -> None:
    """The fields that no standard governs. `frames` is the length of what they describe."""
    for key, value in list(fields.items()):
        name = key.rpartition(":")[2]
        if type(value) not in (int, float) or not abs(value) < 2**65:
            continue
        if _RATE.fullmatch(name) and value == conversion.input_rate:  # or else the radio's own
            fields[key] = as_written(conversion.output_rate)
        elif _SPAN.fullmatch(name) and conversion.ratio != 1:
            fields[key] = float(value * conversion.ratio)
        elif _LENGTH.fullmatch(name) and frames is not None and (name != "length"
                                                                 or key == "core:length"):
            fields[key] = frames


def rewritten(given: Meta, conversion: Conversion, frames: int) -> Meta:
    """For so many outputs. Unknown fields stay."""
    fields = {key: value for key, value in given["global"].items() if key not in _STALE}
    first = round(first_index(given) * conversion.ratio)
    first += conversion.skipped if first else 0
    if fields.get("core:offset"):
        fields["core:offset"] = round(fields["core:offset"] * conversion.ratio) + conversion.skipped
    captures = _captures(given, conversion, first, frames)
    annotations = _annotations(given, conversion, first, frames)
    _correct(fields, conversion, frames)
    ends = [capture["core:sample_start"] for capture in captures[1:]] + [first + frames]
    for capture, end in zip(captures, ends):
        _correct(capture, conversion, max(0, end - capture["core:sample_start"]))
    for note in annotations:
        _correct(note, conversion, None)
    return {**given, "global": fields, "captures": captures, "annotations": annotations}
