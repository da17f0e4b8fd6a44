# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes the man page from the commands' own options. The build runs it."""
from __future__ import annotations

import argparse
import os
import re
import time
from collections.abc import Iterator
from pathlib import Path

from .._native import __version__
from . import COMMANDS, make_parser

ABOUT = """It reads and writes WAV, FLAC, Ogg, SigMF and raw samples, at any size and down pipes.
It finds the format, the rate and the center frequency in a file's header or name where it can.
A rate or a frequency may be typed as 48000, 48k, 2.4M or 2.4e6."""

EXIT_STATUS = {"0": "All went well.",
               "1": "A file could not be read or written, or a value was refused.",
               "2": "The command line could not be parsed."}
EXAMPLES = {
    "gr_farrow upgrade receiver.grc --measure":
        "Moves a flowgraph to gr-farrow's blocks, and times the old and the new.",
    "gr_farrow resample in.wav out.wav --rate 44.1k": "Converts a sound file.",
    "gr_farrow resample pass_145.9M_2400k.cu8 beacon.cf32 --center 145.935M --rate 48k":
        "Picks one signal out of an RTL-SDR's recording.",
    "gr_farrow split wide.sigmf-meta {name}.wav --channel low=-12.5k:8k --channel high=10k:24k":
        "Cuts two channels from a recording in one pass.",
    "gr_farrow design --rate 48k --passband 15k --plot response.png":
        "Designs a filter, and plots it."}
ENVIRONMENT = {"FARROW_BACKEND": "volk or fused, to force one set of inner loops.",
               "FARROW_FFT_PLANNING": "estimate, to skip timing each new size of FFT.",
               "XDG_CACHE_HOME": "Where FFTW's plans are kept, in place of ~/.cache."}


def escaped(text: str) -> str:
    """One line of running text."""
    text = " ".join(text.split()).replace("\\", r"\e").replace("-", r"\-").replace("'", r"\(aq")
    return re.sub(r"^\.", r"\\&.", re.sub(r"[^ -~]", lambda odd: rf"\[u{ord(odd[0]):04X}]", text))


def items(meanings: dict[str, str]) -> Iterator[str]:
    for term, meaning in meanings.items():
        yield from [".TP", rf"\fB{escaped(term)}\fR", escaped(meaning)]


def command_section(command: argparse.ArgumentParser) -> Iterator[str]:
    formatter = argparse.HelpFormatter(command.prog)
    yield from [f".SH {command.prog.upper()}", escaped(command.description or "")]
    for number, group in enumerate(command._action_groups):
        actions = [action for action in group._group_actions if action.dest != "help"]
        if number > 1 and actions:  # the first two are argparse's own
            yield from [f".SS {(group.title or '').capitalize()}",
                        *filter(None, [escaped(group.description or "")])]
        yield from items({formatter._format_action_invocation(action): (action.help or "") % {}
                          for action in actions})


def synopsis(command: argparse.ArgumentParser) -> Iterator[str]:
    formatter = argparse.HelpFormatter(command.prog)
    needed = [" ".join([*action.option_strings[-1:],
                        formatter._format_args(action, action.dest.upper())])
              for action in command._actions if action.required]
    yield from [f".B {command.prog}", escaped(" ".join([*needed, "[options]"])), ".br"]


def lines() -> Iterator[str]:
    parser = make_parser()
    chooser, = (one for one in parser._actions if isinstance(one, argparse._SubParsersAction))
    commands = [chooser.choices[name] for name in COMMANDS]
    when = time.gmtime(float(os.environ.get("SOURCE_DATE_EPOCH") or time.time()))
    yield f'.TH GR_FARROW 1 {time.strftime("%Y-%m-%d", when)} "gr-farrow {__version__}"'
    yield from [".nh", ".ad l", ".SH NAME",
                r"gr_farrow \- upgrade flowgraphs, resample and split recordings, design filters",
                ".SH SYNOPSIS"]
    for command in commands:
        yield from synopsis(command)
    yield from [r"\fBgr_farrow\fR \-\-help | \-\-version", ".SH DESCRIPTION",
                escaped(f"{parser.description} {ABOUT}")]
    for command in commands:
        yield from command_section(command)
    for title, meanings in [("EXIT STATUS", EXIT_STATUS), ("ENVIRONMENT", ENVIRONMENT),
                            ("EXAMPLES", EXAMPLES)]:
        yield from [f".SH {title}", *items(meanings)]
    yield from [".SH SEE ALSO", r"\fBgnuradio\-companion\fR(1), \fBsox\fR(1)", ".PP",
                escaped("The manual is in share/doc/gr-farrow/docs under the prefix: see "
                        "command-line.md and recordings.md.")]


def write(path: str) -> None:
    Path(path).write_text("\n".join(lines()) + "\n", encoding="ascii")
