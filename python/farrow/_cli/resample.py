# SPDX-License-Identifier: GPL-3.0-or-later
"""Converts a recording to another sample rate, or picks a band out of it."""
from __future__ import annotations

import argparse
import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from .. import design
from . import options, raw, sigmf
from .console import Progress, say, warn
from .converter import Converter
from .files import PIPE, refuse_overwriting, whole_or_nothing
from .recording import Layout, Quantizer, Recording, Write

FORMATS = ["wav", "rf64", "sigmf", *raw.FORMATS]
WAV_ENCODINGS = ["u8", "s16", "s24", "s32", "f32", "f64"]
BLOCK_FLOATS = 1 << 16  # on the faster side; few enough to stay in the cache


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", type=Path, metavar="IN", help="a file, or - for standard input")
    parser.add_argument("output", type=Path, metavar="OUT", help="a file, or - for standard output")
    parser.add_argument("-r", "--rate", type=options.rate, required=True,
                        help="of the output, such as 48k, 2.4M or 2.4e6")
    parser.add_argument("-c", "--center", type=options.frequency, metavar="FREQ",
                        help="move the band at this offset to 0 Hz; the output is complex")
    parser.add_argument("--input-rate", type=options.rate, metavar="RATE",
                        help="of a raw input, or in place of what a header says")
    parser.add_argument("--iq", action="store_true", help="take a WAV file's channels as I and Q")
    for side in ["input", "output"]:
        parser.add_argument(f"--{side}-format", choices=FORMATS, type=str.lower, metavar="NAME",
                            help=f"{', '.join(FORMATS)}; default: by the file's extension")
    parser.add_argument("--encoding", choices=sorted({*WAV_ENCODINGS, *sigmf.ENCODINGS}),
                        help="of a WAV or SigMF output; default: the input's")
    parser.add_argument("-q", "--quiet", action="store_true", help="print only warnings and errors")
    options.add_spec(parser, 0.45, 0.5, 100, 0.01)
    parser.add_argument("--filter", type=Path, metavar="FILE",
                        help="a saved filter or specification, in place of this one")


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


def output_layout(given: argparse.Namespace, source: Layout, kind: str) -> Layout:
    layout = replace(source, rate=given.rate,
                     is_complex=source.is_complex or given.center is not None,
                     frames=source.frames and math.ceil(source.frames * given.rate / source.rate))
    stereo = source.channels == 2 and not source.is_complex
    hint = ": give --iq if they are I and Q" if stereo else ""
    if given.center is not None and stereo:
        raise ValueError("--center takes one real channel or complex ones, not two real" + hint)
    if kind in raw.FORMATS:
        wanted = raw.layout_of(kind, given.rate)
        if given.encoding not in (None, wanted.encoding):
            raise ValueError(f"--encoding is {given.encoding}, but the output is raw {kind}")
        if layout.channels > 1:
            raise ValueError(f"the input has {layout.channels} channels, and {kind} one" + hint)
        if layout.is_complex and not wanted.is_complex:
            raise ValueError(f"the output is complex, and {kind} holds real samples: use c{kind}")
        return wanted
    allowed = sigmf.ENCODINGS if kind == "sigmf" else WAV_ENCODINGS
    if given.encoding not in (None, *allowed):
        raise ValueError(f"--encoding is {given.encoding}, but {kind} allows {', '.join(allowed)}")
    nearest = {"s8": "u8", "u16": "s16"}.get(source.encoding, "s32")
    return replace(layout, encoding=given.encoding or (
        source.encoding if source.encoding in allowed else nearest))


@contextmanager
def open_output(given: argparse.Namespace, kind: str, layout: Layout, source: Recording,
                quantize: Quantizer) -> Iterator[Write]:
    path = given.output
    if kind == "sigmf" and path == PIPE:
        raise ValueError("SigMF is two files, and cannot go to a pipe")
    refuse_overwriting([*source.files, *filter(None, [given.filter])],
                       sigmf.files_of(path) if kind == "sigmf" else [path])
    if kind == "sigmf":
        with sigmf.write(path, layout, quantize, source, given.center) as put:
            yield put
    elif kind in raw.FORMATS:
        with whole_or_nothing(path) as partial, raw.write(partial, layout, quantize) as put:
            yield put
    else:
        from . import wav
        wav.check(path, layout)
        container = "RF64" if kind == "rf64" else source.container
        with whole_or_nothing(path) as new, wav.write(new, layout, quantize, container) as put:
            yield put


def run(given: argparse.Namespace) -> None:
    source, input_kind = open_input(given)
    kind = given.output_format or format_by_name(given.output)
    if kind is None and (given.output.suffix.lower() not in ("", ".raw", ".bin", ".iq", ".dat")
                         or input_kind not in raw.FORMATS):
        raise ValueError(f"cannot tell the format of {given.output}: give --output-format")
    kind = kind or input_kind
    layout = output_layout(given, source.layout, kind)
    if given.center is not None and abs(given.center) > source.layout.rate / 2:
        raise ValueError(f"--center is {given.center:.10g} Hz, but must be an offset from the "
                         f"recording's own center, within ±{source.layout.rate / 2:.10g} Hz")
    chosen = design.load(given.filter) if given.filter else options.spec_of(given)
    converter = Converter(source.layout, layout, given.center, chosen)

    quantize, count = Quantizer(), 0
    progress = Progress(source.layout.frames, source.layout.rate)
    block = int(BLOCK_FLOATS / layout.columns / max(1, layout.rate / source.layout.rate))
    with open_output(given, kind, layout, source, quantize) as put:
        for frames in source.read(max(1, block)):
            put(result := converter.process(frames))
            count += len(result)
            if not given.quiet:
                progress.advance(len(frames))
        put(result := converter.flush())
    if quantize.clipped:
        warn(f"{quantize.clipped} samples clipped; a float output would keep them")
    if not given.quiet:
        say(f"{given.output}: {count + len(result)} samples at {layout.rate:.10g} Hz")
