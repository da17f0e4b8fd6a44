# SPDX-License-Identifier: GPL-3.0-or-later
"""Cuts many channels out of a recording in one pass, each into its own file."""
from __future__ import annotations

import argparse
import re
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from ..._native import channel
from .. import channel_list, formats, jobs, options
from ..channel_list import Entry
from ..console import warn
from ..converter import Splitter
from ..files import PIPE, folder_in
from ..formats import raw
from ..job import Job
from ..recording import Recording


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("inputs", type=Path, nargs="+", metavar="IN",
                        help="a file, or - for standard input")
    parser.add_argument("output", metavar="OUT",
                        help="a name with {name}, {freq} or {index} in it, such as {name}.wav; "
                             "with none, _{name} goes before its extension. With many inputs it "
                             "needs {input} too, or may be a folder")
    parser.add_argument("-c", "--channel", type=channel_list.typed, action="append", default=[],
                        metavar="CHANNEL",
                        help=f"{channel_list.typed.__doc__}; repeat it for each channel")
    parser.add_argument("-l", "--list", type=Path, metavar="FILE",
                        help="a CSV file with the columns frequency, and perhaps rate, bandwidth, "
                             "transition, name and enabled")
    parser.add_argument("-r", "--rate", type=options.rate, help="of channels that give none")
    parser.add_argument("--bandwidth", type=options.rate, metavar="WIDTH",
                        help="the whole flat width of channels that give none; default: 0.8 of the "
                             "rate")
    parser.add_argument("--transition", type=options.rate, metavar="WIDTH",
                        help="the width of each skirt of channels that give none; default: a "
                             "quarter of the bandwidth, or as much as the rate has room for")
    parser.add_argument("--attenuation", type=float, default=100, metavar="DB", help="default: 100")
    jobs.add_arguments(parser)


def input_center(given: argparse.Namespace, source: Recording, freqs: Sequence[float]) -> float:
    if given.input_center is not None:
        return float(given.input_center)
    half = source.layout.rate / 2
    tunings = {capture.get("core:frequency", 0) for capture in source.sigmf["captures"]}
    furthest = max(abs(freq) for freq in freqs)
    are_offsets = furthest <= half
    if len(tunings) > 1 and not are_offsets:
        raise ValueError("the radio was retuned during the recording: give offsets, or "
                         "--input-center")
    center = float(tunings.pop()) if len(tunings) == 1 else 0
    if center and are_offsets and all(abs(freq - center) <= half for freq in freqs):
        raise ValueError("the channels may be offsets or radio frequencies: give --input-center 0 "
                         f"for the first, or --input-center {center:.10g}")
    if are_offsets and 0 < furthest < min(2000, half / 100):
        warn(f"every channel lies within {furthest:g} Hz of the center; "
             "if those are MHz, write 145.5M, or head the column frequency (MHz)")
    return 0 if are_offsets else center


def channel_of(entry: Entry, given: argparse.Namespace, rate: float, center: float) -> channel:
    numbers = {"rate": given.rate, "bandwidth": given.bandwidth, "transition": given.transition,
               **entry.numbers}
    if numbers["rate"] is None:
        raise ValueError(f"{entry.where} has no rate: add one, or give --rate")
    if abs(numbers["frequency"] - center) > rate / 2:
        raise ValueError(
            f"{entry.where}: {numbers['frequency']:.10g} Hz is outside the recording, which runs "
            f"from {center - rate / 2:.10g} to {center + rate / 2:.10g} Hz"
            + ("" if center else "; for radio frequencies give --input-center"))
    return channel(numbers["frequency"] - center, numbers["rate"], numbers["bandwidth"],
                   numbers["transition"])


def paths_for(pattern: Path, entries: Sequence[Entry]) -> list[Path]:
    if pattern == PIPE:
        raise ValueError("each channel needs a file, so the output cannot be a pipe")
    if not re.search("{(name|freq|index)}", str(pattern)):
        pattern = pattern.with_name(f"{pattern.stem}_{{name}}{pattern.suffix}")
    paths: dict[str, Path] = {}
    for index, entry in enumerate(entries):
        freq = f"{entry.numbers['frequency']:.12g}"
        name = entry.name.encode(sys.getfilesystemencoding(), "replace").decode(
            sys.getfilesystemencoding())
        name = re.sub(r"[^\w.+-]+", "_", name).strip("._")[:60]
        fields = {"name": name or freq, "freq": freq, "index": str(index)}
        first = path = Path(re.sub("{(name|freq|index)}", lambda key: fields[key[1]], str(pattern)))
        copies = 1
        while str(path).casefold() in paths:  # some file systems ignore case
            copies += 1
            path = first.with_name(f"{first.stem}_{copies}{pattern.suffix}")
        paths[str(path).casefold()] = path
    return list(paths.values())


def pattern_for(path: Path, source: Recording, given: argparse.Namespace) -> Path:
    if "{input}" in given.output:
        return Path(given.output.replace("{input}", path.stem))
    if folder := folder_in(given.output, len(given.inputs)):
        kind = given.output_format or (source.kind if source.kind in formats.ENCODINGS else "cf32")
        return folder / (path.stem + formats.extension_of(kind))
    return Path(given.output)


def allow_many_open_files() -> None:
    with suppress(ImportError, ValueError, OSError):
        import resource
        most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
        resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))


def plan(given: argparse.Namespace, entries: Sequence[Entry], path: Path,
         source: Recording) -> Job:
    if source.layout.channels > 1:
        hint = ": give --iq if they are I and Q" if source.layout.columns == 2 else ""
        raise ValueError(f"the input has {source.layout.channels} signals, and split takes 1{hint}")
    # A narrow channel is far weaker than the whole band, and would round to nothing in 8 bits.
    wide = replace(source.layout, encoding="s16") if source.layout.bits == 8 else source.layout
    pattern = pattern_for(path, source, given)
    kind = formats.output_kind(pattern, given.output_format,
                               "cf32" if formats.like(source) in raw.FORMATS else source.kind)
    center = input_center(given, source, [entry.numbers["frequency"] for entry in entries])
    channels = [channel_of(entry, given, source.layout.rate, center) for entry in entries]
    make = partial(Splitter, source.layout, [
        (one.center_freq, one.output_rate, one.bandwidth, one.transition) for one in channels],
        given.attenuation)
    try:
        make()
    except ValueError as error:
        raise ValueError(re.sub(r"channels\[(\d+)]\.(output_)?", lambda bad:
                                f"{entries[int(bad[1])].where}: ", str(error))) from None
    outputs = [formats.Output(name, kind, formats.output_layout(wide, kind, one.output_rate, True,
                                                                given.encoding), one.center_freq)
               for name, one in zip(paths_for(pattern, entries), channels)]
    return Job(path, source, outputs, make, [
        f", {one.bandwidth:.10g} Hz wide around {one.center_freq + center:.12g} Hz"
        for one in channels])


def run(given: argparse.Namespace) -> None:
    entries = [*given.channel, *(channel_list.read(given.list) if given.list else [])]
    if not entries:
        raise ValueError(f"{given.list} lists no channel" if given.list
                         else "there is no channel: give --channel or --list")
    allow_many_open_files()
    jobs.run(given, partial(plan, given, entries), [given.list] if given.list else [])
