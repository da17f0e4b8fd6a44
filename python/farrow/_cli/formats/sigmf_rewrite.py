# SPDX-License-Identifier: GPL-3.0-or-later
"""Makes SigMF metadata true of a recording at another rate."""
from __future__ import annotations

import bisect
import math
import re
from datetime import datetime, timedelta
from fractions import Fraction
from typing import Any

from ..console import warn

Meta = dict[str, Any]

# They describe the files that were read, and not the signal.
_STALE = ["dataset", "trailing_bytes", "metadata_only", "data_doi", "meta_doi", "collection"]


def first_index(meta: Meta) -> int:
    """Of the dataset. Indices should include core:offset, but some writers count from 0."""
    offset = int(meta["global"].get("core:offset", 0))
    starts = [segment["core:sample_start"] for segment in meta["captures"] + meta["annotations"]]
    return offset if min(starts, default=offset) >= offset else 0


def _later(stamp: Any, seconds: Fraction) -> Any:
    match = re.fullmatch(r"(\d{4}-\d\d-\d\dT\d\d:\d\d):(\d\d(?:\.(\d{1,30}))?)(Z|[-+][\d:]+|)",
                         str(stamp))
    try:
        if match:
            digits = max(9, len(match[3] or ""))
            whole, part = divmod(round((Fraction(match[2]) + seconds) * 10**digits), 10**digits)
            if Fraction(match[2]) >= 60 and whole == 60:  # still in a leap second
                return f"{match[1]}:60.{part:0{digits}}{match[4]}"
            whole -= Fraction(match[2]) >= 60 and whole > 60
            moved = datetime.fromisoformat(match[1]) + timedelta(seconds=whole)
            return f"{moved.isoformat()}.{part:0{digits}}{match[4]}"
    except (ValueError, OverflowError):
        pass
    warn(f"core:datetime {stamp!r} is not an RFC 3339 time, and passes unchanged")
    return stamp


def rewritten(given: Meta, input_rate: float, output_rate: float, frames: int,
              center: float | None) -> Meta:
    """For `frames` outputs, with `center` moved to 0 Hz. Unknown fields stay."""
    meta: Meta = {**given, "global": dict(given["global"])}
    for part in ("captures", "annotations"):
        meta[part] = [dict(one) for one in given[part]]
    ratio = Fraction(output_rate) / Fraction(input_rate)
    old_first = first_index(meta)
    first = round(old_first * ratio)
    for name in _STALE:
        meta["global"].pop("core:" + name, None)
    if "core:offset" in meta["global"]:
        meta["global"]["core:offset"] = round(meta["global"]["core:offset"] * ratio)

    captures: dict[int, Meta] = {}  # of two on one sample, the later describes what follows
    for capture in meta["captures"] or [{"core:sample_start": old_first}]:
        place = (capture["core:sample_start"] - old_first) * ratio
        start = round(place)
        if "core:global_index" in capture:  # what was lost before it, so no gap comes by rounding
            lost = capture["core:global_index"] - capture["core:sample_start"]
            capture["core:global_index"] = max(0, first + start + round(lost * ratio))
        capture["core:sample_start"] = first + start
        capture.pop("core:header_bytes", None)
        if "core:datetime" in capture and start != place:
            capture["core:datetime"] = _later(capture["core:datetime"],
                                              (start - place) / Fraction(output_rate))
        if center and "core:frequency" in capture:
            capture["core:frequency"] += center
        if start < frames or not captures:
            captures[start] = capture
    meta["captures"] = list(captures.values())

    capture_starts = [capture["core:sample_start"] for capture in given["captures"]]
    new_starts = [0, *(round((start - old_first) * ratio) for start in capture_starts), 2**70]
    annotations = []
    for note in meta["annotations"]:
        within = bisect.bisect_right(capture_starts, note["core:sample_start"]) - 1
        at_baseband = within < 0 or "core:frequency" not in given["captures"][within]
        for edge in ["core:freq_lower_edge", "core:freq_upper_edge"]:
            if center and at_baseband and edge in note:
                note[edge] -= center
        # It grows to whole samples, to still cover what it marks, but stays in its capture.
        place = (note["core:sample_start"] - old_first) * ratio
        start = max(min(math.floor(place), new_starts[within + 2] - 1), new_starts[within + 1])
        if count := note.get("core:sample_count"):
            last = bisect.bisect_left(capture_starts, note["core:sample_start"] + count)
            end = min(frames, math.ceil(place + count * ratio), new_starts[last + 1])
            note["core:sample_count"] = max(end - start, 1)
        note["core:sample_start"] = first + start
        if start < frames:
            annotations.append(note)
    meta["annotations"] = annotations
    return meta
