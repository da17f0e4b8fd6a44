# SPDX-License-Identifier: GPL-3.0-or-later
"""The chunk in which SDR programs keep a WAV file's center frequency and time."""
from __future__ import annotations

import re
import struct
from contextlib import suppress
from datetime import datetime
from fractions import Fraction

from .. import times

SIZE = 164  # as HDSDR writes it: two Windows times, nine numbers, and the next file's name
UTC_MARK = b"UTC\0"  # ours, in the last of the numbers, which is unused
Facts = tuple[float | None, str | None]  # the center, and the time of the first sample


def _from_xml(text: str) -> Facts:
    """SDR Console's. Two attributes need no parser, nor the entities that one would expand."""
    found = dict(re.findall(r"""\s(\w{1,40})\s*=\s*["']([^"'<>]{0,40})["']""", text)[::-1])
    center = time = None
    if re.fullmatch(r"[0-9]{1,12}(\.[0-9]*)?", found.get("RadioCenterFreq", "")):
        center = float(found["RadioCenterFreq"]) or None
    if re.fullmatch(r"[1-9][0-9]{0,10}", found.get("UTCSeconds", "")):
        time = times.stamp_of(Fraction(found["UTCSeconds"]))
    for name in ("CurrentTimeUTC", "UTC"):
        with suppress(ValueError):
            time = time or datetime.strptime(found.get(name, ""),
                                             "%d-%m-%Y %H:%M:%S").isoformat() + "Z"
    return center, time


def _xml_in(body: bytes) -> str | None:
    texts = (body.decode(encoding, "replace") for encoding in ("utf-8", "utf-16-le"))
    return next((text for text in texts if re.match("\ufeff?<([?]xml|SDR)", text)), None)


def read(body: bytes) -> Facts:
    if text := _xml_in(body):
        return _from_xml(text)
    if len(body) < 36:
        return None, None
    year, month, _, day, hour, minute, second, ms, center = struct.unpack_from("<8H16xI", body)
    try:
        time = datetime(year, month, day, hour, minute, second, 1000 * ms)
    except ValueError:  # a time that is not known is all zeros
        return center or None if not any(body[:16]) else None, None
    return center or None, time.isoformat(timespec="milliseconds") + "Z"


def tells_utc(body: bytes) -> bool:
    return body[64:68] == UTC_MARK or _xml_in(body) is not None


def _windows_time(seconds: Fraction | None) -> bytes:
    with suppress(OverflowError):
        if seconds is not None:
            time = times.time_at(seconds)
            return struct.pack("<8H", time.year, time.month, time.isoweekday() % 7, time.day,
                               time.hour, time.minute, time.second, time.microsecond // 1000)
    return bytes(16)


def holds(center: float) -> bool:
    return 0 < round(center) < 2**32


def body(center: float | None, start: Fraction | None, seconds: Fraction, rate: int) -> bytes:
    """`start` counts from 1970, in UTC."""
    return (_windows_time(start) + _windows_time(None if start is None else start + seconds)
            + struct.pack("<II24x", round(center or 0), rate) + UTC_MARK).ljust(SIZE, b"\0")
