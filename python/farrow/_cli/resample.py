# SPDX-License-Identifier: GPL-3.0-or-later
"""Converts a recording to another sample rate, or picks a band out of it."""
from __future__ import annotations

import argparse
from pathlib import Path

from .. import design
from . import formats, options
from .console import Progress, say
from .converter import Converter
from .files import refuse_overwriting
from .recording import Quantizer

BLOCK_FLOATS = 1 << 16  # on the faster side; few enough to stay in the cache


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", type=Path, metavar="IN", help="a file, or - for standard input")
    parser.add_argument("output", type=Path, metavar="OUT", help="a file, or - for standard output")
    parser.add_argument("-r", "--rate", type=options.rate, required=True,
                        help="of the output, such as 48k, 2.4M or 2.4e6")
    parser.add_argument("-c", "--center", type=options.frequency, metavar="FREQ",
                        help="move the band at this offset to 0 Hz; the output is complex")
    formats.add_arguments(parser)
    options.add_spec(parser, 0.45, 0.5, 100, 0.01)
    parser.add_argument("--filter", type=Path, metavar="FILE",
                        help="a saved filter or specification, in place of this one")


def run(given: argparse.Namespace) -> None:
    source, input_kind = formats.open_input(given)
    kind = formats.output_kind(given, input_kind)
    layout = formats.output_layout(source.layout, kind, given.rate, given.center is not None,
                                   given.encoding)
    if given.center is not None and abs(given.center) > source.layout.rate / 2:
        raise ValueError(f"--center is {given.center:.10g} Hz, but must be an offset from the "
                         f"recording's own center, within ±{source.layout.rate / 2:.10g} Hz")
    chosen = design.load(given.filter) if given.filter else options.spec_of(given)
    converter = Converter(source.layout, layout, given.center, chosen)

    quantize, count = Quantizer(), 0
    progress = Progress(source.layout.frames, source.layout.rate)
    block = int(BLOCK_FLOATS / layout.columns / max(1, layout.rate / source.layout.rate))
    output = formats.Output(given.output, kind, layout, given.center)
    refuse_overwriting([*source.files, *filter(None, [given.filter])], output.files())
    with output.open(source, quantize) as put:
        for frames in source.read(max(1, block)):
            put(result := converter.process(frames))
            count += len(result)
            if not given.quiet:
                progress.advance(len(frames))
        put(result := converter.flush())
    quantize.report()
    if not given.quiet:
        say(f"{given.output}: {count + len(result)} samples at {layout.rate:.10g} Hz")
