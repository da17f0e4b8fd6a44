# SPDX-License-Identifier: GPL-3.0-or-later
"""Converts recordings to another sample rate, or picks a band out of them."""
from __future__ import annotations

import argparse
from dataclasses import replace
from functools import partial
from pathlib import Path

from .. import file_names, formats, jobs, options, stretch
from ..console import warn
from ..converter import SPEC, Resampler
from ..files import PIPE, folder_in
from ..formats import raw
from ..formats.sigmf_rewrite import Conversion
from ..job import Job, stems_for
from ..recording import Recording


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("inputs", type=Path, nargs="+", metavar="IN",
                        help="a file, or - for standard input")
    parser.add_argument("output", metavar="OUT",
                        help="a file, - for standard output, or a folder for any number of inputs")
    parser.add_argument("-r", "--rate", type=options.rate, required=True,
                        help="of the output, such as 48k, 2.4M, 2.4e6 or 48k/1.001")
    parser.add_argument("-c", "--center", type=options.frequency, metavar="FREQ",
                        help="move the band at this offset or radio frequency to 0 Hz; the output "
                             "is complex")
    options.add_spec(parser, *SPEC)
    parser.add_argument("--filter", type=Path, metavar="FILE",
                        help="a saved filter or specification, in place of --passband and the like")
    options.add_filter_file(parser)
    jobs.add_arguments(parser)


def offset_of(center: float | None, source: Recording) -> float | None:
    """What lies within the band is an offset, and what lies beyond it a radio frequency."""
    half, tunings = source.layout.rate / 2, source.centers()
    if center is None or abs(center) <= half:
        return center
    if len(tunings) == 1 and abs(center - min(tunings)) <= half:
        return center - min(tunings)
    raise ValueError(
        f"--center is {center:.10g} Hz, but must be an offset from the recording's own center, "
        f"within ±{half:.10g} Hz" + (
            "; for a radio frequency, give --input-center" if not tunings else
            ", since the radio was retuned during it" if len(tunings) > 1 else
            f", or a frequency from {min(tunings) - half:.12g} to {min(tunings) + half:.12g} Hz"))


def name_in(folder: Path, path: Path, stem: str, source: Recording,
            given: argparse.Namespace) -> Path:
    """With the input's extension, unless that would mislead."""
    if path == PIPE:
        raise ValueError("standard input has no name to take into a folder: name a file")
    kind = "sigmf" if source.kind == "sdriq" else formats.like(source)
    if kind in raw.FORMATS:
        if formats.loses_weak_signals(source.layout, given.rate):
            kind = "c" * source.layout.is_complex + "s16"
        kind = "c" + kind.lstrip("c") if given.center is not None else kind
    kind = given.output_format or kind
    keeps_suffix = kind != "sigmf" and kind == formats.of_name(path)
    return folder / (stem + (path.suffix if keeps_suffix else formats.extension_of(kind)))


def run(given: argparse.Namespace) -> None:
    def plan(path: Path, source: Recording) -> Job:
        part = stretch.of(source, given.start, given.duration)
        tuned = stretch.as_tuned_in(part, source)
        offset = offset_of(given.center, tuned)
        target = Path(given.output) if not folder else name_in(
            folder, path, next(stems_for(path, tuned, part, [(given.rate, offset)])), source, given)
        if abs((named := file_names.clues_in(target).rate or given.rate) / given.rate - 1) > 1e-3:
            warn(f"{target} will be taken by its name to have a rate of {named:.10g} Hz")
        kind = formats.output_kind(target, given.output_format, formats.like(source))
        layout = formats.output_layout(
            replace(source.layout, frames=part.frames_of(source.layout.frames)), kind, given.rate,
            given.center is not None, given.encoding)
        spec = chosen or options.spec_of(given, min(source.layout.rate, given.rate))
        make = partial(Resampler, source.layout, layout, offset, spec)
        conversion = Conversion(source.layout.rate, given.rate, offset,
                                skipped=make().seek(part.begin)[0])
        return Job(path, source, part, [formats.Output(target, kind, layout, conversion)], make,
                   [""])

    chosen = options.filter_file(given.filter, given)
    if not chosen and not options.has_edges_in_hz(given):  # those wait for each input's rate
        chosen = options.spec_of(given, None)
    folder = folder_in(given.output, len(given.inputs))
    jobs.run(given, plan, [given.filter] if given.filter else [])
