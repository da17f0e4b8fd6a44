# SPDX-License-Identifier: GPL-3.0-or-later
"""Says what it takes each file to be, and why."""
from __future__ import annotations

import argparse
from pathlib import Path

from .. import inputs
from ..console import cause_of, say, show
from ..recording import Recording


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("inputs", type=Path, nargs="+", metavar="FILE",
                        help="a file, or - for standard input")
    inputs.add_arguments(parser)


def lines_about(recording: Recording) -> dict[str, str]:
    layout, reasons = recording.layout, recording.reasons
    lines = {key: f"{fact} (from {reasons[key]})" if reasons.get(key)
             else f"not known: --input-{key} gives it"
             for key, fact in inputs.facts(recording).items()}
    lines["samples"] = (f"{layout.channels} {'complex' if layout.is_complex else 'real'} "
                        f"channel{'s' * (layout.channels > 1)} of {layout.encoding}")
    if recording.channel_mask is not None:
        lines["samples"] += f", with the channel mask {recording.channel_mask:#x}"
    lines["length"] = "not known until it ends" if layout.frames is None else (
        f"{layout.frames} samples"
        + (f", {layout.frames / layout.rate:.6g} s" if layout.rate else ""))
    counts = [len(recording.sigmf[part]) for part in ("captures", "annotations")]
    if counts[0] > 1 or counts[1]:
        lines["marks"] = f"{counts[0]} captures and {counts[1]} annotations"
    return lines


def run(given: argparse.Namespace) -> None:
    failures = 0
    for path in given.inputs:
        try:
            recording = inputs.examine(path, inputs.Told.by(given))
            if recording.check:
                recording.check()
        except (ValueError, OSError) as error:
            if len(given.inputs) == 1:
                raise
            say(cause_of(error))
            failures += 1
            continue
        show(path)
        for key, line in [*lines_about(recording).items(), *(("note", remark) for remark
                                                             in recording.remarks)]:
            show(f"  {key + ':':9}{line}")
    if failures:
        raise ValueError(f"{failures} of {len(given.inputs)} files could not be read")
