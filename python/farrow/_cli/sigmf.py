# SPDX-License-Identifier: GPL-3.0-or-later
"""SigMF recordings: reading and checking their metadata, and writing both files."""
from __future__ import annotations

import hashlib
import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from . import raw
from .console import warn
from .files import whole_or_nothing
from .recording import Layout, Quantizer, Recording, Write
from .sigmf_rewrite import Meta, first_index, rewritten

SUFFIXES = (".sigmf-meta", ".sigmf-data")
ENCODINGS = ["f32", "f64", "s32", "s16", "s8", "u32", "u16", "u8"]
_COUNTS = ["offset", "trailing_bytes", "num_channels", "sample_start", "sample_count",
           "global_index", "header_bytes"]
_REALS = ["sample_rate", "frequency", "freq_lower_edge", "freq_upper_edge"]


def files_of(path: Path) -> list[Path]:
    if path.suffix == ".sigmf":
        raise ValueError(f"{path} names a SigMF archive, but must name a .sigmf-meta file: "
                         "tar packs and unpacks archives")
    stem = path.stem if path.suffix.lower() in SUFFIXES else path.name
    return [path.with_name(stem + suffix) for suffix in SUFFIXES]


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


def _load(path: Path) -> Meta:
    try:
        meta = json.loads(path.read_bytes())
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


def _layout(fields: Meta, rate: float | None) -> tuple[Layout, str]:
    datatype = fields.get("core:datatype")
    match = re.fullmatch(r"([cr])([fiu]\d+)(?:_([lb])e)?", str(datatype))
    if not match or match[2].replace("i", "s") not in ENCODINGS:
        raise ValueError(f"core:datatype is {json.dumps(datatype)}, but must be like cf32_le")
    rate = rate or fields.get("core:sample_rate")
    if rate is None or rate <= 0:
        raise ValueError("it has no core:sample_rate above 0: give --input-rate")
    channels = fields.get("core:num_channels", 1)
    if not 1 <= channels <= 1000:
        raise ValueError(f"core:num_channels is {channels}, but must be from 1 to 1000")
    return (Layout(rate, channels, match[1] == "c", match[2].replace("i", "s")),
            ">" if match[3] == "b" else "<")


def _stretches(meta: Meta, layout: Layout, size: int) -> list[tuple[int, int]]:
    """Where the samples lie, between the headers of a non-conforming dataset."""
    end = max(0, size - meta["global"].get("core:trailing_bytes", 0))
    edges, skipped = [0], 0
    for capture in meta["captures"]:
        if header := capture.get("core:header_bytes"):
            before = capture["core:sample_start"] - first_index(meta)
            place = before * layout.frame_bytes + skipped
            edges += [place, place + header]
            skipped += header
    edges = [min(edge, end) for edge in [*edges, end]]
    return list(zip(edges[::2], edges[1::2]))


def read(path: Path, rate: float | None) -> Recording:
    meta_path, data_path = files_of(path)
    try:
        meta = _load(meta_path)
        layout, order = _layout(meta["global"], rate)
    except ValueError as error:
        raise ValueError(f"{meta_path}: {error}") from None
    if "core:dataset" in meta["global"]:
        data_path = meta_path.parent / Path(str(meta["global"]["core:dataset"])).name
    stretches = _stretches(meta, layout, data_path.stat().st_size)
    recording = raw.read(data_path, layout, order, stretches)
    recording.files.append(meta_path)
    recording.sigmf = meta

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


@contextmanager
def write(path: Path, layout: Layout, quantize: Quantizer, source: Recording,
          center: float | None) -> Iterator[Write]:
    if not 1 <= layout.rate <= 1e12:
        raise ValueError(f"the rate is {layout.rate:g} Hz, but SigMF allows 1 to 1e12")
    meta = source.sigmf or {"global": {}, "captures": [], "annotations": []}
    digest = hashlib.sha512() if "core:sha512" in meta["global"] else None
    size = 0

    def observe(data: memoryview) -> None:
        nonlocal size
        size += len(data)
        if digest:
            digest.update(data)

    meta_path, data_path = files_of(path)
    with whole_or_nothing(meta_path) as new_meta, whole_or_nothing(data_path) as new_data:
        with raw.write(new_data, layout, quantize, observe=observe) as put:
            yield put
        meta = rewritten(meta, source.layout.rate, layout.rate, size // layout.frame_bytes, center)
        fields = meta["global"]
        fields["core:datatype"] = ("c" if layout.is_complex else "r") + layout.encoding.replace(
            "s", "i") + ("_le" if layout.bits > 8 else "")
        fields["core:sample_rate"] = int(layout.rate) if layout.rate % 1 == 0 else layout.rate
        fields.setdefault("core:version", "1.2.0")
        if layout.channels > 1:
            fields["core:num_channels"] = layout.channels
        if digest:
            fields["core:sha512"] = digest.hexdigest()
        new_meta.write_bytes((json.dumps(meta, indent=4, ensure_ascii=False) + "\n").encode(
            errors="backslashreplace"))
