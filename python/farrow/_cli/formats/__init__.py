# SPDX-License-Identifier: GPL-3.0-or-later
"""The names of the formats, and what an output of each can hold."""
from __future__ import annotations

import argparse
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from ..._replace import Draft
from ..byte_stream import ALL
from ..console import warn
from ..files import open_as
from ..options import add_replacing
from ..recording import Layout, Quantizer, Recording, Writer
from . import raw, sigmf, sound_files, sound_writer, wav
from .sigmf_rewrite import Conversion, rewritten

TITLES = {"wav": "WAV", "rf64": "RF64", "sigmf": "SigMF", "flac": "FLAC", "ogg": "Ogg",
          "w64": "W64", "meta": "File Meta Sink", "sdriq": "SDRangel's sdriq"}
ENCODINGS = {"wav": wav.ENCODINGS, "rf64": wav.ENCODINGS, "sigmf": raw.ENCODINGS,
             **sound_files.ENCODINGS}
FORMATS = [*ENCODINGS, *raw.FORMATS]
ALIASES = {**raw.ALIASES, "wave": "wav", "oga": "ogg", "opus": "ogg"}
HELP = (f"{', '.join(ENCODINGS)}, or raw samples: {', '.join(raw.ENCODINGS)}, each with a c before "
        "it if complex")


def named(text: str) -> str:
    name = ALIASES.get(text.lower(), text.lower())
    if name not in FORMATS:
        raise argparse.ArgumentTypeError(f"{text!r} is none of {HELP}")
    return name


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the output")
    group.add_argument("--output-format", type=named, metavar="NAME",
                       help="as --input-format; default: by its extension")
    group.add_argument("--encoding", choices=sorted({*wav.ENCODINGS, *raw.ENCODINGS}),
                       help="of a format that has several; default: the input's, but 16 bits for "
                            "8 that are decimated")
    add_replacing(group)


def of_name(path: Path) -> str | None:
    if re.search(r"\.sigmf(-meta|-data)?$", path.name, re.I) or sigmf.is_archive(path):
        return "sigmf"
    name = ALIASES.get(path.suffix.lower()[1:], path.suffix.lower()[1:])
    return name if name in FORMATS else None


def like(source: Recording) -> str:
    """The format for an output that is to be like the input."""
    return raw.name_of(source.layout) if source.kind in ("meta", "sdriq") else source.kind


def output_kind(path: Path, asked: str | None, input_kind: str) -> str:
    kind = asked or of_name(path)
    if kind is None and (path.suffix.lower() not in ("", ".raw", ".bin", ".iq", ".dat")
                         or input_kind not in raw.FORMATS):
        raise ValueError(f"cannot tell the format of {path}: give --output-format")
    return kind or input_kind


def extension_of(kind: str) -> str:
    return sigmf.SUFFIXES[0] if kind == "sigmf" else "." + kind


def loses_weak_signals(source: Layout, rate: float) -> bool:
    """Decimation takes the noise down, and what was under it would round to nothing in 8 bits."""
    return source.bits == 8 and rate <= source.rate / 2


def _raw_layout(layout: Layout, kind: str, encoding: str | None, hint: str) -> Layout:
    wanted = raw.layout_of(kind, layout.rate)
    if encoding not in (None, wanted.encoding):
        raise ValueError(f"--encoding is {encoding}, but the output is raw {kind}")
    if layout.channels > 1:
        raise ValueError(f"the input has {layout.channels} channels, and {kind} one" + hint)
    if layout.is_complex and not wanted.is_complex:
        raise ValueError(f"the output is complex, and {kind} holds real samples: use c{kind}")
    return wanted


def output_layout(source: Layout, kind: str, rate: float, tuned: bool,
                  encoding: str | None) -> Layout:
    """`tuned` is whether a band moves to 0 Hz, and `encoding` is the user's choice."""
    layout = replace(source, rate=rate, is_complex=source.is_complex or tuned, order="<",
                     frames=source.frames and math.ceil(source.frames * rate / source.rate))
    stereo = source.channels == 2 and not source.is_complex
    hint = ": give --iq if they are I and Q" if stereo else ""
    if tuned and stereo:
        raise ValueError("--center takes one real channel or complex ones, not two real" + hint)
    if kind in raw.FORMATS:
        layout = _raw_layout(layout, kind, encoding, hint)
        if layout.bits == 8 and encoding is None and loses_weak_signals(source, rate):
            warn(f"a weak signal may round to nothing in {kind}; 16 bits would keep it")
        return layout
    allowed = ENCODINGS[kind]
    if encoding not in (None, *allowed):
        raise ValueError(f"--encoding is {encoding}, but {kind} allows {', '.join(allowed)}")
    usual = "s16" if loses_weak_signals(source, rate) else source.encoding
    nearest = {"s8": "u8", "u8": "s8", "u16": "s16"}.get(usual, "s32")
    encoding = encoding or next(name for name in (usual, nearest, allowed[-1]) if name in allowed)
    return replace(layout, encoding=encoding, zero=raw.zero_of(encoding) * (kind == "sigmf"),
                   spare_bits=source.spare_bits * ((kind, encoding) == ("sigmf", "s32")))


@dataclass(frozen=True)
class Output:
    path: Path
    kind: str
    layout: Layout
    conversion: Conversion

    def files(self) -> list[Path]:
        """It fails now if they cannot hold the output."""
        if self.kind == "sigmf":
            if open_as(self.path) is not None:
                raise ValueError("SigMF is two files, and cannot go to a pipe")
            if sigmf.is_archive(self.path):
                raise ValueError(f"{self.path} names a SigMF archive, but an output must be a "
                                 ".sigmf-meta file: tar packs archives")
            sigmf.check(self.layout)
            return sigmf.files_of(self.path)
        if self.kind in TITLES:
            wav.check(self.path, self.layout, TITLES[self.kind])
        if self.kind in sound_files.ENCODINGS:
            sound_writer.check(self.kind, self.layout)
        return [self.path]

    def writer(self, drafts: Sequence[Draft], source: Recording, quantize: Quantizer) -> Writer:
        """To a draft of each of its files."""
        layout, is_live = self.layout, source.pipe is not None
        if self.kind == "sigmf":
            return sigmf.Writer(drafts[0], drafts[1], layout, quantize,
                                partial(rewritten, source.sigmf, self.conversion),
                                "core:sha512" in source.sigmf["global"], is_live)
        if self.kind in raw.FORMATS:
            return raw.Writer(drafts[0], layout, quantize)
        if self.kind in sound_files.ENCODINGS:
            return sound_writer.Writer(drafts[0], self.kind, layout, quantize)
        meta = rewritten({**source.sigmf, "annotations": []}, self.conversion, layout.frames or ALL)
        return wav.Writer(drafts[0], layout, quantize,
                          "RF64" if self.kind == "rf64" else source.container,
                          source.channel_mask if layout.columns == source.layout.columns else None,
                          meta["captures"], is_live)
