# SPDX-License-Identifier: GPL-3.0-or-later
"""WAV and RF64 files of plain integers or floats.

libsndfile believes a header's length, takes one data chunk, and loses the start of RF64 in a pipe.
Recorders leave files with all of those, so these are read and written here.
"""
from __future__ import annotations

import struct
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

from ..._replace import Draft
from .. import times
from ..byte_stream import ByteStream, Source
from ..console import warn
from ..files import can_rewind
from ..recording import Frames, Layout, Quantizer, Recording
from . import auxi, raw, riff
from .sigmf_rewrite import Meta

MAGICS = (b"RIFF", b"RF64", b"BW64")
ENCODINGS = ["u8", "s16", "s24", "s32", "f32", "f64"]
LARGEST_RIFF = 2**32 - 2**16  # bytes of samples, with room for any header
PCM, FLOAT, EXTENSIBLE = 1, 3, 0xFFFE
GUID_END = bytes.fromhex("000000001000800000aa00389b71")
USUAL_MASKS = {1: 0x4, 2: 0x3, 4: 0x33, 6: 0x3F, 8: 0x63F}


class _Chunks:
    """What the chunks beside the samples say."""

    def __init__(self) -> None:
        self.bodies: dict[bytes, bytes] = {}
        self.recording: Recording | None = None

    def add(self, name: bytes, body: bytes) -> None:
        if name in (b"fmt ", b"ds64", b"auxi", b"kiwi") and name not in self.bodies:
            self.bodies[name] = body
            self.tell()

    def tell(self) -> None:
        if (body := self.bodies.get(b"auxi")) and self.recording:
            self.recording.learn("its auxi chunk", *auxi.read(body))
            self.recording.may_have_local_time = not auxi.tells_utc(body)
        if self.recording and (body or b"kiwi" in self.bodies):
            self.recording.looks_like_iq = True


def is_plain(head: bytes) -> bool:
    """False for what libsndfile must decode, such as µ-law."""
    at = head.find(b"fmt ", 12)
    tag = int.from_bytes(head[at + 8:at + 10], "little")
    if tag == EXTENSIBLE:
        tag = int.from_bytes(head[at + 32:at + 34], "little")
    return head[:4] in MAGICS and head[8:12] == b"WAVE" and (at < 0 or tag in (PCM, FLOAT))


def _layout(body: bytes) -> tuple[Layout, int | None]:
    """And the channel mask."""
    if len(body) < 16:
        raise ValueError("it has no fmt chunk before its samples")
    tag, channels, rate, _, width, bits = struct.unpack_from("<HHIIHH", body)
    mask = None
    if tag == EXTENSIBLE and len(body) >= 26:
        mask, tag = struct.unpack_from("<IH", body, 20)
    if not 1 <= channels <= 1024:
        raise ValueError(f"it has {channels} channels, but must have 1 to 1024")
    size = -(-bits // 8)
    if width == 4 * channels and size == 3:  # some leave those in the low bytes, and some the high
        raise ValueError("its 24-bit samples take 4 bytes, and it does not say which 3: give "
                         "--input-format s32 or cs32")
    encoding = ("f" if tag == FLOAT else "u" if size == 1 else "s") + str(8 * size)
    if tag not in (PCM, FLOAT) or encoding not in ENCODINGS:
        raise ValueError(f"its samples are of type {tag} with {bits} bits, which cannot be read")
    return Layout(rate, channels, False, encoding), mask


def _stamped_rate(stream: ByteStream, size: int, layout: Layout) -> float | None:
    """A KiwiSDR puts a GPS time before each data chunk. The first may be stale."""
    data, step = stream.peek(min(200 * (size + 26), 1 << 20)), size + 26
    stamps = [struct.unpack_from("<II", data, at + 10) for at in range(size, len(data) - 17, step)
              if data[at:at + 4] == b"kiwi"][1:]
    if len(stamps) < 2:
        return None
    seconds = stamps[-1][0] - stamps[0][0] + (stamps[-1][1] - stamps[0][1]) * 1e-9
    frames = (len(stamps) - 1) * size / layout.frame_bytes
    return frames / seconds if abs(seconds * layout.rate - frames) < 0.01 * frames else None


def read(source: Source) -> Recording:
    chunks = _Chunks()
    with source.open() as stream:
        magic = stream.read(12)[:4]
        size = riff.next_data(stream, chunks.add)
        layout, mask = _layout(chunks.bodies.get(b"fmt ", b""))
        if size is None:
            raise ValueError("it has no data chunk")
        if magic != b"RIFF" and len(long_sizes := chunks.bodies.get(b"ds64", b"")) >= 16:
            size = int.from_bytes(long_sizes[8:16], "little")
        start = stream.place
        stamped = _stamped_rate(stream, size, layout) if b"kiwi" in chunks.bodies else None

    def spans(stream: ByteStream) -> Iterator[int]:
        stream.skip(start - stream.place)
        return riff.spans(stream, source.path, size, chunks.add)

    chunks.recording = recording = raw.read(source, layout, spans)
    chunks.tell()
    recording.container = "RF64" if magic != b"RIFF" else "WAV" if mask is None else "WAVEX"
    recording.channel_mask = mask
    if stamped:
        recording.remarks.append(f"its GPS stamps give a rate of {stamped:.3f} Hz; to use that, "
                                 "give it as --input-rate")
    return recording


def check(path: Path, layout: Layout, name: str = "WAV") -> None:
    if not can_rewind(path):
        raise ValueError(f"a {name} file cannot go to a pipe, or on the end of another file: "
                         "choose a raw --output-format")
    if not (layout.rate < 2**31 and float(layout.rate).is_integer()):
        raise ValueError(f"the rate is {layout.rate:.10g} Hz, but a {name} file needs a whole "
                         "number under 2**31: write SigMF or a raw format")


def _header(layout: Layout, mask: int | None, size: int, is_long: bool, may_grow: bool,
            facts: bytes) -> bytes:
    def chunk(name: bytes, body: bytes) -> bytes:
        return name + struct.pack("<I", len(body)) + body

    tag, frames = FLOAT if layout.encoding[0] == "f" else PCM, size // layout.frame_bytes
    form = struct.pack("<HHIIHH", tag if mask is None else EXTENSIBLE, layout.columns,
                       int(layout.rate), min(int(layout.rate) * layout.frame_bytes, 2**32 - 1),
                       layout.frame_bytes, layout.bits)
    if mask is not None:
        form += struct.pack("<HHIH", 22, layout.bits, mask, tag) + GUID_END
    middle = chunk(b"fmt ", form + bytes(2 * (tag == FLOAT and mask is None)))
    if tag == FLOAT:
        middle += chunk(b"fact", struct.pack("<I", min(frames, 2**32 - 1)))
    middle += chunk(b"auxi", facts) if facts else b""
    total = 12 + 36 * may_grow + len(middle) + size + size % 2
    if is_long:
        return (b"RF64\xff\xff\xff\xffWAVE" + chunk(b"ds64", struct.pack("<QQQI", total, size,
                                                                         frames, 0))
                + middle + b"data\xff\xff\xff\xff")
    return (b"RIFF" + struct.pack("<I", total) + b"WAVE" + chunk(b"JUNK", bytes(28)) * may_grow
            + middle + b"data" + struct.pack("<I", size))


def _center_in(captures: list[Meta], path: Path) -> float | None:
    centers = {one["core:frequency"] for one in captures if one.get("core:frequency")}
    if len(centers) > 1 or not all(map(auxi.holds, centers)):
        warn(f"{path} does not tell its center, since a WAV file holds just one, from 0 to "
             "4.29 GHz; SigMF would")
        return None
    return min(centers, default=None)


class Writer(raw.Writer):
    def __init__(self, draft: Draft, layout: Layout, quantize: Quantizer, container: str,
                 mask: int | None, captures: list[Meta], is_live: bool) -> None:
        super().__init__(draft, layout, quantize)
        if mask is None and (container == "WAVEX" or layout.columns > 2):
            mask = 0 if layout.is_complex else USUAL_MASKS.get(layout.columns, 0)
        self._mask, self._is_long, self._is_live = mask, container == "RF64", is_live
        # Such a header has room to become RF64.
        self._may_grow = (self._is_long or layout.frames is None
                          or layout.frames * layout.frame_bytes > LARGEST_RIFF)
        self._center = _center_in(captures, draft.path)
        self._time = times.seconds_of(captures[0].get("core:datetime"))
        self._start = len(self._header(0))
        draft.write(self._header(0))

    def _header(self, count: int) -> bytes:
        size, rate = count * self._layout.frame_bytes, int(self._layout.rate)
        facts = (b"" if self._center is None and self._time is None
                 else auxi.body(self._center, self._time, Fraction(count, rate), rate))
        return _header(self._layout, self._mask, size, self._is_long or size > LARGEST_RIFF,
                       self._may_grow, facts)

    def put(self, frames: Frames) -> None:
        super().put(frames)
        if self._is_live:  # so that it is a valid file after a crash
            self._draft.write_at(0, self._header(self.count))

    def finish(self) -> None:
        self._draft.write(bytes(self.count * self._layout.frame_bytes % 2))
        self._draft.write_at(0, self._header(self.count))

    def salvage(self) -> None:
        width = self._layout.frame_bytes
        self.count = max(0, self._draft.size() - self._start) // width
        self.count -= self.count * width % 2  # an odd size needs a byte more, for padding
        self._draft.file.truncate(self._start + self.count * width)
        self._draft.write_at(0, self._header(self.count))
