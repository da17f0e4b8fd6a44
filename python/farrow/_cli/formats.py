# SPDX-License-Identifier: GPL-3.0-or-later
"""Picks the format of a command's input and outputs, and opens them."""
from __future__ import annotations

import argparse
import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from . import options, raw, sigmf
from .files import PIPE, whole_or_nothing
from .recording import Layout, Quantizer, Recording, Write

FORMATS = ["wav", "rf64", "sigmf", *raw.FORMATS]
WAV_ENCODINGS = ["u8", "s16", "s24", "s32", "f32", "f64"]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--input-rate", type=options.rate, metavar="RATE",
                        help="of a raw input, or in place of what a header says")
    parser.add_argument("--iq", action="store_true", help="take a WAV file's channels as I and Q")
    for side in ["input", "output"]:
        parser.add_argument(f"--{side}-format", choices=FORMATS, type=str.lower, metavar="NAME",
                            help=f"{', '.join(FORMATS)}; default: by the file's extension")
    parser.add_argument("--encoding", choices=sorted({*WAV_ENCODINGS, *sigmf.ENCODINGS}),
                        help="of a WAV or SigMF output; default: the input's")
    parser.add_argument("-q", "--quiet", action="store_true", help="print only warnings and errors")


def format_by_name(path: Path) -> str | None:
    suffix = path.suffix.lower().lstrip(".")
    name = "sigmf" if suffix.startswith("sigmf") else raw.ALIASES.get(suffix, suffix)
    return name if name in FORMATS else None


def open_input(given: argparse.Namespace) -> tuple[Recording, str]:
    path = given.input
    kind = given.input_format or format_by_name(path)
    if kind is None and path != PIPE:
        if path.with_name(path.name + sigmf.SUFFIXES[0]).exists():
            kind = "sigmf"
        else:
            path.stat()  # that it is missing says more
    if kind is None:
        raise ValueError(f"cannot tell the format of {path}: give --input-format")
    if kind in ("wav", "rf64"):
        from . import wav  # only WAV files need libsndfile
        return wav.read(path, given.iq, given.input_rate), kind
    if kind == "sigmf":
        recording = sigmf.read(path, given.input_rate)
    elif given.input_rate is None:
        raise ValueError(f"{path} is raw {kind}, which does not tell its rate: give --input-rate")
    else:
        recording = raw.read(path, raw.layout_of(kind, given.input_rate))
    if given.iq and not recording.layout.is_complex:
        raise ValueError(f"--iq is for WAV files, and {path} holds real samples")
    return recording, kind


def output_kind(given: argparse.Namespace, input_kind: str) -> str:
    kind: str | None = given.output_format or format_by_name(given.output)
    if kind is None and (given.output.suffix.lower() not in ("", ".raw", ".bin", ".iq", ".dat")
                         or input_kind not in raw.FORMATS):
        raise ValueError(f"cannot tell the format of {given.output}: give --output-format")
    return kind or input_kind


def output_layout(source: Layout, kind: str, rate: float, tuned: bool,
                  encoding: str | None) -> Layout:
    """`tuned` is whether a band moves to 0 Hz, and `encoding` is the user's choice."""
    layout = replace(source, rate=rate, is_complex=source.is_complex or tuned,
                     frames=source.frames and math.ceil(source.frames * rate / source.rate))
    stereo = source.channels == 2 and not source.is_complex
    hint = ": give --iq if they are I and Q" if stereo else ""
    if tuned and stereo:
        raise ValueError("--center takes one real channel or complex ones, not two real" + hint)
    if kind in raw.FORMATS:
        wanted = raw.layout_of(kind, rate)
        if encoding not in (None, wanted.encoding):
            raise ValueError(f"--encoding is {encoding}, but the output is raw {kind}")
        if layout.channels > 1:
            raise ValueError(f"the input has {layout.channels} channels, and {kind} one" + hint)
        if layout.is_complex and not wanted.is_complex:
            raise ValueError(f"the output is complex, and {kind} holds real samples: use c{kind}")
        return wanted
    allowed = sigmf.ENCODINGS if kind == "sigmf" else WAV_ENCODINGS
    if encoding not in (None, *allowed):
        raise ValueError(f"--encoding is {encoding}, but {kind} allows {', '.join(allowed)}")
    nearest = {"s8": "u8", "u16": "s16"}.get(source.encoding, "s32")
    return replace(layout, encoding=encoding or (
        source.encoding if source.encoding in allowed else nearest))


@dataclass(frozen=True)
class Output:
    path: Path
    kind: str
    layout: Layout
    center: float | None  # the offset that is moved to 0 Hz

    def files(self) -> list[Path]:
        if self.kind == "sigmf" and self.path == PIPE:
            raise ValueError("SigMF is two files, and cannot go to a pipe")
        return sigmf.files_of(self.path) if self.kind == "sigmf" else [self.path]

    @contextmanager
    def open(self, source: Recording, quantize: Quantizer) -> Iterator[Write]:
        path, layout = self.path, self.layout
        if self.kind == "sigmf":
            with sigmf.write(path, layout, quantize, source, self.center) as put:
                yield put
        elif self.kind in raw.FORMATS:
            with whole_or_nothing(path) as partial, raw.write(partial, layout, quantize) as put:
                yield put
        else:
            from . import wav
            wav.check(path, layout)
            container = "RF64" if self.kind == "rf64" else source.container
            with whole_or_nothing(path) as new, wav.write(new, layout, quantize, container) as put:
                yield put
