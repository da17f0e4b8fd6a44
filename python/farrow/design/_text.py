# SPDX-License-Identifier: GPL-3.0-or-later
"""Text files, however they were saved, and written whole or not at all."""
from __future__ import annotations

import codecs
import os
from pathlib import Path
from typing import Union

from .._replace import Draft, write_whole

PathLike = Union[str, "os.PathLike[str]"]
MAX_BYTES = 16 << 20
TOO_LARGE = f"over {MAX_BYTES >> 20} MB, which is the limit for a filter file"


def read_bytes(path: PathLike) -> bytes:
    with open(path, "rb") as file:
        data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise ValueError(f"it is {TOO_LARGE}")
    return data


def read_text(path: PathLike) -> str:
    return text_of(read_bytes(path))


def text_of(data: bytes) -> str:
    """With plain newlines, and no byte-order mark."""
    try:
        text = data.decode(encoding_of(data))
    except UnicodeDecodeError:
        # Digits are the same in every code page, so only a title can come out wrong.
        text = data.decode("cp1252", errors="replace")
    text = text.replace("\ufeff", "").rstrip("\0\x1a")
    if "\0" in text:
        raise ValueError("it is not a text file: save it as JSON, CSV or .npy")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def encoding_of(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if data[:200].rstrip(b"\0").count(0) > len(data[:200]) / 4:
        return "utf-16-be" if data[0:200:2].count(0) > data[1:200:2].count(0) else "utf-16-le"
    return "utf-8"


def write_bytes(path: PathLike, data: bytes) -> None:
    write_whole(Draft(Path(path)), data)


def write_text(path: PathLike, text: str) -> None:
    write_bytes(path, text.encode())
