# SPDX-License-Identifier: GPL-3.0-or-later
"""The little of Ogg's pages that libsndfile keeps to itself: how a stream ends."""
from __future__ import annotations

import re
import zlib

SYNC = b"OggS"
LARGEST_PAGE = 27 + 255 + 255 * 255
END_OF_STREAM = 4  # a flag in a page's sixth byte
_MIRRORED = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))


def _crc(page: bytes) -> bytes:
    """Ogg's is zlib's with the bits in the other order, and with no inversions."""
    blank = page[:22] + bytes(4) + page[26:]
    mirrored = zlib.crc32(blank.translate(_MIRRORED), 0xFFFFFFFF) ^ 0xFFFFFFFF
    return mirrored.to_bytes(4, "big").translate(_MIRRORED)


def ends_a_stream(tail: bytes) -> bool:
    """Whether the last whole page in it does."""
    for found in reversed(list(re.finditer(SYNC, tail))):
        page = tail[found.start():]
        count = int.from_bytes(page[26:27], "big")
        page = page[:27 + count + sum(page[27:27 + count])]
        if page[22:26] == _crc(page):
            return bool(page[5] & END_OF_STREAM)
    return False


def as_last(page: bytes) -> bytes:
    marked = page[:5] + bytes([page[5] | END_OF_STREAM]) + page[6:]
    return marked[:22] + _crc(marked) + marked[26:]


def samples_up_to(page: bytes) -> int:
    return max(0, int.from_bytes(page[6:14], "little", signed=True))
