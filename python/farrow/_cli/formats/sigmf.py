# SPDX-License-Identifier: GPL-3.0-or-later
"""SigMF recordings: reading and checking their metadata, and writing both files."""
from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from ..._replace import Draft
from ..byte_stream import ALL, PIECE, ByteStream, Source
from ..console import warn
from ..files import is_stream
from ..recording import Layout, Quantizer, Recording
from . import raw
from .sigmf_rewrite import Meta, as_written, first_index

SUFFIXES = (".sigmf-meta", ".sigmf-data")
LARGEST_META = 64 << 20
_COUNTS = ["offset", "trailing_bytes", "num_channels", "sample_start", "sample_count",
           "global_index", "header_bytes"]
_REALS = ["sample_rate", "frequency", "freq_lower_edge", "freq_upper_edge"]


def is_archive(path: Path) -> bool:
    return bool(re.search(r"\.sigmf(\.tar)?(\.(gz|xz|bz2|zip))?$", path.name, re.IGNORECASE))


def files_of(path: Path) -> list[Path]:
    """The metadata and the samples. Both extensions take the case of the one that is given."""
    has_suffix = path.suffix.lower() in SUFFIXES
    stem, upper = path.stem if has_suffix else path.name, has_suffix and path.suffix.isupper()
    return [path if has_suffix and path.suffix.lower() == suffix
            else path.with_name(stem + (suffix.upper() if upper else suffix))
            for suffix in SUFFIXES]


def _new_hash() -> Any:
    import hashlib  # it is slow to load, and seldom needed
    return hashlib.sha512()


def _check_fields(fields: Any, where: str) -> None:
    if not isinstance(fields, dict):
        raise ValueError(f"{where} is missing, or not an object")
    for name in _COUNTS + _REALS:
        value = fields.get("core:" + name, 0)
        is_number = type(value) in (int, float) and abs(value) < 2**65
        if not is_number or (name in _COUNTS and (value < 0 or value != int(value))):
            raise ValueError(f"core:{name} in {where} is {json.dumps(value)[:40]}, but must be a "
                             + ("whole number from 0 up" if name in _COUNTS else "number"))
        if name in _COUNTS and "core:" + name in fields:
            fields["core:" + name] = int(value)


def _load(source: Source) -> Meta:
    with source.open() as stream:
        if stream.size is None or stream.size > LARGEST_META:
            raise ValueError(f"the metadata is over {LARGEST_META >> 20} MB, which is the limit")
        text = stream.read(stream.size)
    try:
        meta = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"not JSON in UTF-8: {error}") from None
    _check_fields(meta.get("global") if isinstance(meta, dict) else None, "global")
    for part in ["captures", "annotations"]:
        if not isinstance(meta.setdefault(part, []), list):
            raise ValueError(f"{part} is not a list")
        for number, segment in enumerate(meta[part]):
            _check_fields(segment, f"{part}[{number}]")
            segment.setdefault("core:sample_start", 0)
        meta[part].sort(key=lambda segment: int(segment["core:sample_start"]))
    return dict(meta)


def _layout(fields: Meta) -> Layout:
    datatype = fields.get("core:datatype")
    match = re.fullmatch(r"([cr])([fiu]\d+)(?:_([lb])e)?", str(datatype))
    if not match or match[2].replace("i", "s") not in raw.ENCODINGS:
        raise ValueError(f"core:datatype is {json.dumps(datatype)}, but must be like cf32_le")
    channels = fields.get("core:num_channels", 1)
    if not 1 <= channels <= 1000:
        raise ValueError(f"core:num_channels is {channels}, but must be from 1 to 1000")
    return Layout(max(fields.get("core:sample_rate", 0), 0), channels, match[1] == "c",
                  match[2].replace("i", "s"), None, raw.zero_of(match[2]),
                  ">" if match[3] == "b" else "<",
                  8 * (match[2] == "i32" and fields.get("sdrangel:rx_bits") == 24))


def _spans(meta: Meta, layout: Layout, stream: ByteStream) -> Iterator[int]:
    """Where the samples lie, between the headers of a non-conforming dataset."""
    end = (ALL if stream.size is None else stream.size) - meta["global"].get("core:trailing_bytes",
                                                                             0)
    first = first_index(meta)
    for capture in meta["captures"]:
        if header := capture.get("core:header_bytes"):
            size = (capture["core:sample_start"] - first) * layout.frame_bytes
            yield max(0, min(size, end - stream.place))
            stream.skip(header)
            first = capture["core:sample_start"]
    yield max(0, end - stream.place)


def _check_hash(data: Source, stated: Any) -> None:
    digest = _new_hash()
    with data.open() as stream:
        while piece := stream.read(PIECE):
            digest.update(piece)
    if digest.hexdigest() != str(stated).lower():
        warn(f"{data.path} does not match the core:sha512 hash in its metadata, so it may be "
             "damaged or cut off")


def _parts(path: Path) -> tuple[Meta, Layout, Source]:
    if is_stream(path):
        raise ValueError("SigMF cannot come from a pipe")
    if is_archive(path):
        from .sigmf_archive import Archive
        archive = Archive(path)
        member = archive.recording()
        meta = _load(archive.source(member))
        name = meta["global"].get("core:dataset", member.name[:-4] + "data")
        return meta, _layout(meta["global"]), archive.source(archive.beside(member,
                                                                            Path(str(name)).name))
    meta_path, data_path = files_of(path)
    try:
        meta = _load(Source(meta_path))
        layout = _layout(meta["global"])
    except ValueError as error:
        raise ValueError(f"{meta_path}: {error}") from None
    if "core:dataset" in meta["global"]:
        data_path = meta_path.parent / Path(str(meta["global"]["core:dataset"])).name
    return meta, layout, Source(data_path)


def read(path: Path) -> Recording:
    meta, layout, data = _parts(path)
    data_path = data.path
    recording = raw.read(data, layout, partial(_spans, meta, layout))
    recording.files += [] if is_archive(path) else files_of(path)[:1]
    recording.sigmf = meta
    if "core:sha512" in meta["global"] and not data.pipe:
        recording.check = partial(_check_hash, data, meta["global"]["core:sha512"])

    described = max([segment["core:sample_start"] + segment.get("core:sample_count", 0)
                     for segment in meta["captures"] + meta["annotations"]], default=0)
    if described - first_index(meta) > (recording.layout.frames or 0):
        warn(f"{data_path} has {recording.layout.frames} samples where its metadata describes "
             f"{described - first_index(meta)}; converting what is there")
    extensions = meta["global"].get("core:extensions")
    for extension in extensions if isinstance(extensions, list) else []:
        if isinstance(extension, dict) and extension.get("optional") is False:
            warn(f"the fields of the required extension {extension.get('name')} pass unchanged")
    return recording


def check(layout: Layout) -> None:
    if not 1 <= layout.rate <= 1e12:
        raise ValueError(f"the rate is {layout.rate:g} Hz, but SigMF allows 1 to 1e12")


class Writer(raw.Writer):
    def __init__(self, meta: Draft, data: Draft, layout: Layout, quantize: Quantizer,
                 describe: Callable[[int], Meta], has_hash: bool, is_live: bool) -> None:
        """`describe` gives the metadata for so many frames."""
        super().__init__(data, layout, quantize)
        self._meta, self._describe, self._digest = meta, describe, None
        # So that the samples can be read after a crash, and a full disk has room for this much.
        self._first_text = self._text(0) if is_live and not meta.is_direct else b""
        meta.write(self._first_text)
        self._digest = _new_hash() if has_hash else None

    def _write(self, data: memoryview) -> None:
        super()._write(data)
        if self._digest:
            self._digest.update(data)

    def _text(self, count: int) -> bytes:
        meta, layout = self._describe(count), self._layout
        fields = meta["global"]
        fields["core:datatype"] = ("c" if layout.is_complex else "r") + layout.encoding.replace(
            "s", "i") + ("_le" if layout.bits > 8 else "")
        fields["core:sample_rate"] = as_written(layout.rate)
        fields.setdefault("core:version", "1.2.0")
        if layout.channels > 1 or "core:num_channels" in fields:
            fields["core:num_channels"] = layout.channels
        if self._digest:
            fields["core:sha512"] = self._digest.hexdigest()
        else:
            fields.pop("core:sha512", None)
        if layout.bits - layout.spare_bits != fields.get("sdrangel:rx_bits"):
            # Without these, SDRangel reads a file as any other program's.
            fields.pop("sdrangel:rx_bits", None)
            fields.pop("sdrangel:version", None)
        return (json.dumps(meta, indent=4, ensure_ascii=False) + "\n").encode(
            errors="backslashreplace")

    def _write_meta(self, text: bytes) -> None:
        if self._meta.is_direct:
            self._meta.write(text)
        else:
            self._meta.write_at(0, text)
            self._meta.file.truncate(len(text))

    def finish(self) -> None:
        self._write_meta(self._text(self.count))

    def salvage(self) -> None:
        super().salvage()
        self._digest = None
        try:
            self.finish()
        except OSError:
            self._write_meta(self._first_text)
