# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds the samples among a WAV file's chunks, whatever its header claims."""
from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from pathlib import Path

from ..byte_stream import ALL, ByteStream
from ..console import warn

LARGEST_TRAILER = 16 << 20  # of chunks with unknown names, after the samples
MOST_CHUNKS = 10_000  # in a row, with no samples
WRAP = 2**32

KNOWN = (b"data", b"kiwi", b"auxi", b"LIST", b"id3 ", b"ID3 ", b"JUNK", b"junk", b"PAD ", b"FLLR",
         b"cue ", b"smpl", b"inst", b"acid", b"bext", b"iXML", b"axml", b"fact", b"PEAK", b"cart",
         b"DISP", b"_PMX")
NAME = re.compile(rb"[A-Za-z_][\w ]{3}")
# ID3v2, and APE with or without its header.
TAG = re.compile(rb"ID3[\2-\4]\0|APETAGEX|...\0[\0-\7]\0\0\0[A-Z][a-z]{3}", re.DOTALL)

OnChunk = Callable[[bytes, bytes], None]  # its name, and the start of its body


def _is_tag(stream: ByteStream, place: int) -> bool:
    head = stream.peek(12, place)
    if head.startswith(b"TAG"):  # three letters are too few to go by
        return len(stream.peek(356, place)) in (128, 355)
    if head[3:4] == b"\0" and TAG.match(head):
        return b"APETAGEX" in stream.peek(LARGEST_TRAILER, place)[-160:]
    return bool(TAG.match(head))


def _is_trailer(stream: ByteStream, place: int) -> bool:
    """Whether chunks, tags or the end lie that far ahead, and not more samples."""
    for _ in range(100):
        head = stream.peek(8, place)
        if len(head) < 8:
            return place <= 1 or bool(stream.peek(1, place - 2))
        if head[:4] in KNOWN or _is_tag(stream, place):
            return True
        size = int.from_bytes(head[4:], "little")
        place += 8 + size
        if not NAME.match(head) or place > LARGEST_TRAILER:
            return False
        place += size % 2 and stream.peek(1, place) == b"\0"
    return False


def next_data(stream: ByteStream, on_chunk: OnChunk) -> int | None:
    """Moves into the next data chunk, and returns the size that it claims."""
    for _ in range(MOST_CHUNKS):
        head = stream.peek(8)
        if len(head) < 8 or not re.match(rb"[ -~]{4}", head) or _is_tag(stream, 0):
            return None
        stream.skip(8)
        size = int.from_bytes(head[4:], "little")
        if head[:4] == b"data":
            return size
        on_chunk(head[:4], stream.peek(min(size, 1 << 16 if head[:4] == b"auxi" else 64)))
        stream.skip(size)
        if size % 2 and not NAME.match(stream.peek(4)):  # some leave out the padding
            stream.skip(1)
    raise ValueError(f"it has over {MOST_CHUNKS} chunks in a row with no samples, "
                     "which is the limit")


def spans(stream: ByteStream, path: Path, size: int | None, on_chunk: OnChunk) -> Iterator[int]:
    """From the start of the first data chunk, which claims that size."""
    while size is not None:
        start = stream.place
        yield min(size, ALL)
        # A recorder that was killed leaves too short a size, and one past 4 GB may wrap it.
        while stream.place >= start + size and (stream.place - start - size) % WRAP == 0:
            if size % 2 and len(stream.peek(2)) == 1 or size % 2 and _is_trailer(stream, 1):
                start += stream.skip(1)
            if _is_trailer(stream, 0):
                break
            yield WRAP
        # A program that writes to a pipe cannot know the size, and gives a huge one.
        if stream.place - start != size and (stream.size is not None or size < 2**31 - 2**16):
            warn(f"{path} has {stream.place - start} bytes of samples where its header says "
                 f"{size}; converting what is there")
        size = next_data(stream, on_chunk)
