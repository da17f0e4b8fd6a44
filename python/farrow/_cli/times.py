# SPDX-License-Identifier: GPL-3.0-or-later
"""Times as SigMF writes them, with no digit lost."""
from __future__ import annotations

import re
from contextlib import suppress
from datetime import datetime, timedelta
from fractions import Fraction
from typing import Any

from .console import warn

EPOCH = datetime(1970, 1, 1)
_STAMP = re.compile(r"(\d{4}-\d\d-\d\dT\d\d:\d\d):(\d\d(?:\.(\d{1,30}))?)(Z|[-+][\d:]+|)", re.ASCII)


def seconds_of(stamp: Any) -> Fraction | None:
    """Since 1970, in UTC. A time with no zone has none."""
    with suppress(ValueError):
        if (match := _STAMP.fullmatch(str(stamp))) and match[4]:
            minute = datetime.fromisoformat(match[1] + match[4].replace("Z", "+00:00"))
            return int(minute.timestamp()) + Fraction(match[2])
    return None


def time_at(seconds: Fraction) -> datetime:
    """To the millisecond."""
    return EPOCH + timedelta(milliseconds=round(seconds * 1000))


def stamp_of(seconds: Fraction) -> str:
    return time_at(seconds).isoformat(timespec="milliseconds") + "Z"


def later(stamp: Any, seconds: Fraction) -> Any:
    """In the zone that it has."""
    with suppress(ValueError, OverflowError):
        if match := _STAMP.fullmatch(str(stamp)):
            digits = max(9, len(match[3] or ""))
            whole, part = divmod(round((Fraction(match[2]) + seconds) * 10**digits), 10**digits)
            if Fraction(match[2]) >= 60 and whole == 60:  # still in a leap second
                return f"{match[1]}:60.{part:0{digits}}{match[4]}"
            whole -= Fraction(match[2]) >= 60 and whole > 60
            moved = datetime.fromisoformat(match[1]) + timedelta(seconds=whole)
            return f"{moved.isoformat()}.{part:0{digits}}{match[4]}"
    warn(f"core:datetime {stamp!r} is not an RFC 3339 time, and passes unchanged")
    return stamp
