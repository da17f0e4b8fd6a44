# SPDX-License-Identifier: GPL-3.0-or-later
"""SDRangel's own format: a header of 32 bytes, and then I and Q."""
from __future__ import annotations

import struct
import zlib
from collections.abc import Iterator
from fractions import Fraction

from .. import times
from ..byte_stream import ALL, ByteStream, Source
from ..recording import Layout, Recording
from . import raw

HEADER = struct.Struct("<IQQI4xI")  # rate, center, time, bits, and the CRC of what comes before


def is_header(head: bytes) -> bool:
    return len(head) >= HEADER.size and HEADER.unpack_from(head)[-1] == zlib.crc32(head[:28])


def read(source: Source) -> Recording:
    def spans(stream: ByteStream) -> Iterator[int]:
        stream.skip(HEADER.size)
        yield ALL

    if not is_header(head := source.head(HEADER.size)):
        raise ValueError("its .sdriq header is damaged: to read it as raw samples, give "
                         "--input-format cs16 or cs32, and --input-rate")
    rate, center, stamp, bits, _ = HEADER.unpack(head)
    if bits not in (16, 24):
        raise ValueError(f"its samples have {bits} bits, but must have 16 or 24")
    layout = (Layout(rate, 1, True, "s16") if bits == 16
              else Layout(rate, 1, True, "s32", spare_bits=8))
    recording = raw.read(source, layout, spans)
    # Older versions count seconds and newer ones milliseconds. 10^11 is the year 5138 or 1973.
    seconds = Fraction(stamp, 1 if stamp < 10**11 else 1000)
    recording.learn("its header", center or None,
                    times.stamp_of(seconds) if 0 < seconds < 10**11 else None)
    return recording
