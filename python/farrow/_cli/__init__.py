# SPDX-License-Identifier: GPL-3.0-or-later
"""Upgrades flowgraphs, designs filters, and examines, converts and splits recordings."""
from __future__ import annotations

import importlib
import re
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from .._native import __version__
from . import signals
from .console import cause_of, forget_warnings, mend_standard_streams, say, silence
from .options import Parser

COMMANDS = ["design", "info", "resample", "split", "upgrade"]


def _joined(arguments: Sequence[str]) -> list[str]:
    """argparse takes -300k for an option, so it is joined to the one before."""
    words: list[str] = []
    for word in arguments:
        if words and re.fullmatch(r"--[a-z-]+|-[cr]", words[-1]) and re.match(r"-[\d.]", word):
            words[-1] += "=" + word
        else:
            words.append(word)
    return words


def make_parser(names: Sequence[str] = COMMANDS) -> Parser:
    parser = Parser(prog="gr_farrow", description=__doc__)
    parser.add_argument("--version", action="version", version=f"gr-farrow {__version__}")
    commands = parser.add_subparsers(required=True, metavar="{" + ",".join(COMMANDS) + "}")
    for name in names:
        module = importlib.import_module(".commands." + name, __name__)
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    mend_standard_streams()
    words = _joined(sys.argv[1:] if arguments is None else arguments)
    # Loading one command alone makes for a quicker start.
    parser = make_parser([word for word in words[:1] if word in COMMANDS] or COMMANDS)
    given, more = parser.parse_known_args(words)
    if more and "output" in given and not any(re.match("-.", word) for word in more):
        given.inputs += map(Path, [given.output, *more[:-1]])  # an option came between the names
        given.output = more[-1]
    elif more:
        parser.error("unrecognized arguments: " + " ".join(more))

    forget_warnings()
    signals.install()
    try:
        given.run(given)
        sys.stdout.flush()
        return 0
    except KeyboardInterrupt:
        say("interrupted")
        return 128 + signal.SIGINT
    except BrokenPipeError:  # the reader has had enough
        silence(sys.stdout)
        return 128 + getattr(signal, "SIGPIPE", 13)  # Windows has none
    except (OSError, ImportError, ValueError, RuntimeError, MemoryError) as error:
        say(cause_of(error))
    return 1
