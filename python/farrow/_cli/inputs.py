# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds out what a command's input is, and opens it. An option overrules a header, and a header a
name."""
from __future__ import annotations

import argparse
import re
from dataclasses import dataclass, replace
from pathlib import Path

from . import file_names, formats, options
from .byte_stream import Source
from .console import say, warn
from .files import PIPE
from .formats import meta_sink, raw, sdriq, sigmf, sound_files, wav
from .recording import Recording


@dataclass(frozen=True)
class Told:
    """What the user says of the input."""
    format: str | None
    rate: float | None
    center: float | None
    time: str | None
    iq: bool

    @staticmethod
    def by(given: argparse.Namespace) -> Told:
        return Told(given.input_format, given.input_rate, given.input_center, given.input_time,
                    given.iq)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "the input", "These are for what its header and its name do not tell, or tell wrongly.")
    group.add_argument("--input-format", type=formats.named, metavar="NAME",
                       help=formats.HELP + "; default: by its extension or its content")
    group.add_argument("--input-rate", type=options.rate, metavar="RATE", help="its sample rate")
    group.add_argument("--input-center", type=options.frequency, metavar="FREQ",
                       help="where the radio was tuned")
    group.add_argument("--input-time", type=options.time, metavar="TIME",
                       help="of its first sample, such as 2024-05-31T12:00:00Z")
    group.add_argument("--iq", action="store_true", help="take each pair of channels as I and Q")


def _by_content(head: bytes) -> str | None:
    if head[:4] in wav.MAGICS and head[8:12] == b"WAVE":
        return "wav"
    if sdriq.is_header(head):
        return "sdriq"
    return "meta" if meta_sink.is_header(head) else sound_files.MAGICS.get(head[:4])


def _format_of(path: Path, told: Told, clues: file_names.Clues) -> tuple[str | None, str]:
    """As far as can be told without opening it, and why."""
    if told.format:
        return told.format, "--input-format"
    if clues.format:
        return clues.format, clues.reason
    if kind := "sdriq" if path.suffix.lower() == ".sdriq" else formats.of_name(path):
        return kind, "its extension"
    if path != PIPE and (path.parent / (path.name + sigmf.SUFFIXES[0])).exists():
        return "sigmf", "the .sigmf-meta file of that name"
    return None, ""


def _read(path: Path, told: Told, clues: file_names.Clues) -> Recording:
    kind, reason = _format_of(path, told, clues)
    if kind == "sigmf":
        recording = sigmf.read(path)
        return replace(recording, kind=kind, reasons={**recording.reasons, "format": reason})
    if path.suffix == ".hdr" and meta_sink.detached_header(path.with_suffix("")):
        path = path.with_suffix("")
    source = Source(path)
    head = source.head(meta_sink.HEADER_SIZE)
    header_path = None if source.pipe else meta_sink.detached_header(path)
    found = "meta" if header_path else _by_content(head)
    if found and (found == "meta" or not (told.format in raw.FORMATS or kind == "rf64")):
        kind, reason = found, f"{header_path}" if header_path else "its header"
    elif found and kind in raw.FORMATS:
        warn(f"{path} starts like a {found} file, but is read as raw {kind}")
    if not head and kind not in raw.FORMATS:
        raise ValueError("it is empty")
    if kind is None:
        raise ValueError("cannot tell its format: give --input-format")
    if kind == "meta":
        recording = meta_sink.read(source, header_path)
    elif kind == "sdriq":
        recording = sdriq.read(source)
    elif kind in raw.FORMATS:
        recording = raw.read(source, raw.layout_of(kind, 0))
    elif wav.is_plain(head if b"fmt " in head[:100] else source.head(4096)):
        recording = wav.read(source)
    else:
        recording = sound_files.read(source)
    recording.kind, recording.reasons["format"] = kind, reason
    return recording


def _doubt_time(recording: Recording, path: Path) -> None:
    """An auxi chunk has no zone. Most programs put UTC there, but SDRangel puts local time."""
    if recording.may_have_local_time and "time" in recording.reasons and file_names.tells_as_local(
            path.name, stamp := recording.first_capture()["core:datetime"]):
        del recording.first_capture()["core:datetime"], recording.reasons["time"]
        recording.remarks.append(f"its time, {stamp[:-1]}, may be local, and is left out; "
                                 "--input-time gives it with its zone")


def _settle(recording: Recording, told: Told, clues: file_names.Clues) -> None:
    layout, reasons = recording.layout, recording.reasons
    rate, reasons["rate"] = next(
        (pair for pair in [(told.rate, "--input-rate"), (layout.rate, "its header"),
                           (clues.rate, clues.reason)] if pair[0]), (0, ""))
    if told.iq and not layout.is_complex:
        if layout.channels % 2:
            raise ValueError(f"--iq needs pairs of channels, but it has {layout.channels}"
                             + f": give --input-format c{recording.kind}"
                             * (recording.kind in raw.FORMATS))
        layout = replace(layout, channels=layout.channels // 2, is_complex=True)
    recording.layout = replace(layout, rate=rate or 0)

    for key, field, value in [("center", "core:frequency", told.center),
                              ("time", "core:datetime", told.time)]:
        if any(field in capture for capture in recording.sigmf["captures"]):
            reasons.setdefault(key, "its header")
        for capture in recording.sigmf["captures"] if value else []:
            capture.pop(field, None)
    recording.learn("--input-center", told.center or None, None)
    recording.learn("--input-time", None, told.time)
    recording.learn(clues.reason, clues.center, clues.time)
    if clues.center_step and reasons.get("center") == clues.reason:
        recording.remarks.append("the center in its name is rounded, and may be "
                                 f"{clues.center_step / 2:.10g} Hz off; --input-center gives it")
    if (recording.looks_like_iq or clues.reason) and recording.layout.channels == 2:
        recording.remarks.append("its two channels look like I and Q: if they are, give --iq")


def examine(path: Path, told: Told) -> Recording:
    """Its rate is 0 if nothing tells it."""
    clues = file_names.clues_in(path)
    try:
        recording = _read(path, told, clues)
        if not (told.time or clues.time):
            _doubt_time(recording, path)
        _settle(recording, told, clues)
    except ValueError as error:
        name = "standard input" if path == PIPE else str(path)
        raise ValueError(str(error) if re.match(r"[^:]*\.sigmf-meta: ", str(error), re.I)
                         else f"{name}: {error}") from None
    return recording


def facts(recording: Recording) -> dict[str, str]:
    """Those that `reasons` explains."""
    centers = sorted(recording.centers())
    return {"format": formats.TITLES.get(recording.kind, "raw " + recording.kind),
            "rate": f"{recording.layout.rate:.12g} Hz",
            "center": " to ".join(f"{center:.12g}" for center in centers[:1] + centers[1:][-1:])
            + " Hz",
            "time": str(next((capture["core:datetime"] for capture in recording.sigmf["captures"]
                              if "core:datetime" in capture), ""))[:60]}


def open_input(path: Path, told: Told, quiet: bool) -> Recording:
    recording = examine(path, told)
    if not recording.layout.rate:
        raise ValueError(f"{path} is {facts(recording)['format']}, which does not tell its rate "
                         "here: give --input-rate")
    inferred: dict[str, list[str]] = {}
    for key, fact in facts(recording).items():
        reason = recording.reasons.get(key, "")
        if reason.startswith(("its name", "its auxi")) or (
                recording.kind == "meta" and key in ("format", "rate") and reason[0] != "-"):
            inferred.setdefault(reason, []).append(f"{key} {fact}")
    lines = [f"{', '.join(found)}, from {reason}" for reason, found in inferred.items()]
    for line in [] if quiet else lines + recording.remarks:
        say(f"{path}: {line}")
    return recording
