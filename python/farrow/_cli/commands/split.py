# SPDX-License-Identifier: GPL-3.0-or-later
"""Cuts many channels out of a recording in one pass, each into its own file."""
from __future__ import annotations

import argparse
import re
import sys
import unicodedata
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from ..._native import channel
from ..._replace import shortened
from .. import channel_list, formats, jobs, options, stretch
from ..channel_list import Entry
from ..console import say, warn
from ..converter import Splitter
from ..files import PIPE, folder_in
from ..formats import raw
from ..formats.sigmf_rewrite import Conversion
from ..job import Job, stems_for
from ..recording import Recording

MOST_CHANNELS = 4096  # as the tuner bank has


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


def with_megahertz(entries: Sequence[Entry], source: Recording, quiet: bool) -> Sequence[Entry]:
    """Radio programmers write MHz with no unit. That is plain if it puts a row in the recording."""
    def may_be_megahertz(entry: Entry) -> bool:
        # No offset has decimals, or is just a few hundred Hz. 23 cm is the last band under 2000.
        freq = entry.numbers["frequency"]
        return entry.lacks_unit and 0 < freq < (100_000 if freq % 1 else 2000)

    half, centers = source.layout.rate / 2, source.centers()
    found = [entry.numbers["frequency"] for entry in entries if may_be_megahertz(entry)]
    has_offsets = any(entry.is_listed and abs(entry.numbers["frequency"]) <= half
                      and not may_be_megahertz(entry) for entry in entries)
    if has_offsets or not any(abs(1e6 * freq - center) <= half for freq in found
                              for center in centers if center > half):
        return entries
    if not quiet:
        say("the list's frequencies have no unit, and are taken as MHz")
    return [replace(entry, numbers={**entry.numbers, "frequency": options.frequency(
        f"{entry.numbers['frequency']:.9f}M")}) if may_be_megahertz(entry) else entry
        for entry in entries]


def within(entries: Sequence[Entry], rate: float, center: float) -> dict[int, Entry]:
    """By their places in the list. One of radio frequencies may well cover other bands too."""
    kept = {index: entry for index, entry in enumerate(entries) if not (
        center and entry.is_listed and abs(entry.numbers["frequency"] - center) > rate / 2)}
    if kept and len(kept) < len(entries):
        warn(f"{len(entries) - len(kept)} of {len(entries)} channels are skipped, as the recording "
             f"runs from {center - rate / 2:.10g} to {center + rate / 2:.10g} Hz")
    if len(kept) > MOST_CHANNELS:
        raise ValueError(f"there are {len(kept)} channels, and the limit is {MOST_CHANNELS}")
    return kept or {0: entries[0]}  # which is then refused, with the reason


def input_center(given: argparse.Namespace, source: Recording, freqs: Sequence[float]) -> float:
    if given.input_center is not None:
        return float(given.input_center)
    half = source.layout.rate / 2
    tunings = source.centers()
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


def name_of(entry: Entry) -> str:
    """Letters of any script, with their marks and joiners, and nothing that a shell minds."""
    encoding = sys.getfilesystemencoding()
    name = "".join(one if unicodedata.category(one)[0] in "LMN" or one in "_.+-\u200c\u200d"
                   else " " for one in entry.name.encode(encoding, "replace").decode(encoding))
    return shortened(re.sub(" +", "_", name).strip("._")[:60], 180)


def paths_for(pattern: Path, entries: dict[int, Entry], stems: Sequence[str]) -> list[Path]:
    if pattern == PIPE:
        raise ValueError("each channel needs a file, so the output cannot be a pipe")
    if not re.search("{(name|freq|index)}", str(pattern)):
        pattern = pattern.with_name(f"{pattern.stem}_{{name}}{pattern.suffix}")
    paths: dict[str, Path] = {}
    copies = Counter[str]()
    for (index, entry), stem in zip(entries.items(), stems):
        freq = f"{entry.numbers['frequency']:.12g}"
        fields = {"name": name_of(entry) or freq, "freq": freq, "index": str(index), "input": stem}
        first = path = Path(re.sub("{(name|freq|index|input)}", lambda key: fields[key[1]],
                                   str(pattern)))
        while str(path).casefold() in paths:  # some file systems ignore case
            copies[key := str(first).casefold()] += 1
            path = first.with_name(f"{first.stem}_{copies[key] + 1}{pattern.suffix}")
        paths[str(path).casefold()] = path
    return list(paths.values())


def pattern_for(source: Recording, given: argparse.Namespace) -> Path:
    if "{input}" not in given.output and (folder := folder_in(given.output, len(given.inputs))):
        kind = given.output_format or (source.kind if source.kind in formats.ENCODINGS
                                       else "sigmf" if source.kind == "sdriq" else "cf32")
        return folder / ("{input}" + formats.extension_of(kind))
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
    part = stretch.of(source, given.start, given.duration)
    wide = replace(wide, frames=part.frames_of(wide.frames))
    pattern = pattern_for(source, given)
    kind = formats.output_kind(pattern, given.output_format,
                               "cf32" if formats.like(source) in raw.FORMATS else source.kind)
    tuned = stretch.as_tuned_in(part, source)
    entries = with_megahertz(entries, tuned, given.quiet)
    center = input_center(given, tuned, [entry.numbers["frequency"] for entry in entries])
    kept = within(entries, source.layout.rate, center)
    entries = list(kept.values())
    channels = [channel_of(entry, given, source.layout.rate, center) for entry in entries]
    make = partial(Splitter, source.layout, [
        (one.center_freq, one.output_rate, one.bandwidth, one.transition) for one in channels],
        given.attenuation)
    try:
        skipped = make().seek(part.begin)
    except ValueError as error:
        raise ValueError(re.sub(r"channels\[(\d+)]\.(output_)?", lambda bad:
                                f"{entries[int(bad[1])].where}: ", str(error))) from None
    stems = stems_for(path, tuned, part, [(one.output_rate, one.center_freq) for one in channels])
    names = paths_for(pattern, kept, [*stems]
                      if "{input}" in str(pattern) else [""] * len(channels))
    outputs = [formats.Output(
        name, kind, formats.output_layout(wide, kind, one.output_rate, True, given.encoding),
        Conversion(wide.rate, one.output_rate, one.center_freq, one.bandwidth / 2 + one.transition,
                   count)) for name, one, count in zip(names, channels, skipped)]
    return Job(path, source, part, outputs, make, [
        f", {one.bandwidth:.10g} Hz wide around {one.center_freq + center:.12g} Hz"
        for one in channels])


def run(given: argparse.Namespace) -> None:
    entries = [*given.channel, *(channel_list.read(given.list) if given.list else [])]
    if not entries:
        raise ValueError(f"{given.list} lists no channel" if given.list
                         else "there is no channel: give --channel or --list")
    allow_many_open_files()
    jobs.run(given, partial(plan, given, entries), [given.list] if given.list else [])
