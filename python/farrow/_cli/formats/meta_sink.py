# SPDX-License-Identifier: GPL-3.0-or-later
"""What GNU Radio's File Meta Sink writes: runs of samples, each with a header of PMTs.

The headers lie between the runs, or in a file of their own. PMT's reader believes any length that
it is given, so the few fields that matter are picked out here.
"""
from __future__ import annotations

import io
import math
import struct
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from ..byte_stream import ALL, ByteStream, Source
from ..console import warn
from ..recording import Layout, Recording
from . import raw

HEADER_SIZE = 149
LARGEST_HEADER = 1 << 20
MOST_CAPTURES = 100_000
ENCODINGS = ["s8", "s16", "s32", "s32", None, "f32", "f64"]  # by gr_file_types
FORMS = {3: ">i", 4: ">d", 11: ">Q", 13: ">q"}  # by PMT's tag


@dataclass(frozen=True)
class _Header:
    layout: Layout
    size: int  # of its samples, in bytes
    time: tuple[int, float] | None
    center: float | None


def is_header(data: bytes) -> bool:
    head = data[:HEADER_SIZE]
    return head[:1] in (b"\7", b"\t") and b"\2\0\4strt" in head and b"\2\0\7rx_rate" in head


def detached_header(path: Path) -> Path | None:
    header = path.parent / (path.name + ".hdr")
    return header if header.is_file() and is_header(Source(header).head(HEADER_SIZE)) else None


def _after(data: bytes, key: str) -> bytes:
    return data.partition(b"\2\0" + bytes([len(key)]) + key.encode())[2][:24].ljust(24, b"\xff")


def _number(data: bytes, key: str) -> Any:
    value = _after(data, key)
    number = struct.unpack_from(FORMS[value[0]], value, 1)[0] if value[0] in FORMS else math.nan
    return number if math.isfinite(number) else None


def _next_header(stream: ByteStream) -> _Header:
    head = stream.peek(HEADER_SIZE)
    fields = [_number(head, key) for key in ("strt", "bytes", "type", "size", "rx_rate")]
    if not is_header(head) or not all(field is not None and field >= 0 for field in fields):
        raise ValueError(f"the File Meta Sink header at byte {stream.place} is damaged")
    length, size, kind, item = map(int, fields[:4])
    if not HEADER_SIZE <= length <= LARGEST_HEADER:
        raise ValueError(f"a File Meta Sink header has {length} bytes, but must have "
                         f"{HEADER_SIZE} to {LARGEST_HEADER}")
    encoding = ENCODINGS[kind] if kind < len(ENCODINGS) else None
    if encoding is None:
        raise ValueError(f"its File Meta Sink items are of type {kind}, which cannot be read")
    is_complex = _after(head, "cplx")[0] == 0
    channels = max(1, item // (int(encoding[1:]) // 8 * (1 + is_complex)))
    if channels > 1024:
        raise ValueError(f"its items are vectors of {channels}, but must be of 1024 at most")
    stamp = _after(head, "rx_time")
    time: Any = struct.unpack_from(">6xQxd", stamp) if stamp[:6] == b"\x0c\0\0\0\2\x0b" else None
    return _Header(Layout(fields[4], channels, is_complex, encoding), size, time,
                   _number(stream.read(length), "rx_freq"))


class _Captures:
    """One for each header that tells of a new frequency or a gap."""

    def __init__(self) -> None:
        self.found: list[dict[str, Any]] = []
        self._last: tuple[_Header, int] | None = None

    def add(self, header: _Header, frame: int) -> None:
        last, start = self._last or (None, -1)
        if frame < start or len(self.found) == MOST_CAPTURES:  # a second pass adds nothing
            return
        self._last = header, frame
        if last and header.center == last.center and not (header.time and last.time and abs(
                (header.time[0] - last.time[0] + header.time[1] - last.time[1]) * last.layout.rate
                - (frame - start)) > 0.5):
            return
        capture: dict[str, Any] = {"core:sample_start": frame}
        if header.center is not None:
            capture["core:frequency"] = header.center
        # With no rx_time tag, it counts from 0.
        if header.time and 1e8 < header.time[0] < 1e11 and 0 <= header.time[1] < 1:
            whole = datetime(1970, 1, 1) + timedelta(seconds=header.time[0])
            nanoseconds = min(round(header.time[1] * 1e9), 10**9 - 1)
            capture["core:datetime"] = f"{whole.isoformat()}.{nanoseconds:09}Z"
        if self.found and self.found[-1]["core:sample_start"] == frame:
            self.found.pop()
        self.found.append(capture)


def read(source: Source, header_path: Path | None) -> Recording:
    def runs(stream: ByteStream, headers: ByteStream) -> Iterator[int]:
        done = 0
        while len(headers.peek(HEADER_SIZE)) == HEADER_SIZE:
            header = _next_header(headers)
            if header.layout != first.layout:
                raise ValueError(
                    f"after {done // first.layout.frame_bytes} samples its rate or type changes, "
                    f"from {first.layout.rate:.10g} Hz to {header.layout.rate:.10g} Hz")
            captures.add(header, done // first.layout.frame_bytes)
            # A sink that was killed leaves its last header with a size of 0.
            is_open = header.size == 0 and not is_header(headers.peek(HEADER_SIZE))
            start = stream.place
            yield ALL if is_open else min(header.size, ALL)
            done += stream.place - start
            if stream.place - start != header.size:
                warn(f"{source.path} has {stream.place - start} bytes of samples where its last "
                     f"header says {header.size}; converting what is there")
                return
        if header_path and stream.peek(1):
            warn(f"{source.path} goes on after the last header of {header_path}; converting it all")
            yield ALL

    def headers_of(stream: ByteStream, files: ExitStack) -> ByteStream:
        """Past any that are empty, as the first is when a tag has set the rate."""
        headers = files.enter_context(Source(header_path).open()) if header_path else stream
        while True:
            length = int(min(_number(headers.peek(HEADER_SIZE), "strt") or 0, LARGEST_HEADER))
            if (_number(headers.peek(HEADER_SIZE), "bytes") != 0 or length < HEADER_SIZE
                    or not is_header(headers.peek(HEADER_SIZE, length))):
                return headers
            headers.skip(length)

    def spans(stream: ByteStream) -> Iterator[int]:
        with ExitStack() as files:
            yield from runs(stream, headers_of(stream, files))

    with ExitStack() as files:
        headers = headers_of(files.enter_context(source.open()), files)
        length = int(max(0, min(_number(headers.peek(HEADER_SIZE), "strt") or 0, LARGEST_HEADER)))
        start = headers.peek(max(length, HEADER_SIZE))
    first = _next_header(ByteStream(io.BytesIO(start), len(start)))
    captures = _Captures()
    captures.add(first, 0)
    recording = raw.read(source, first.layout, spans)
    recording.files += filter(None, [header_path])
    recording.sigmf["captures"] = captures.found
    return recording
