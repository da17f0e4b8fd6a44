# SPDX-License-Identifier: GPL-3.0-or-later
"""Designs polynomial filters, converts recordings to any sample rate, and splits them."""
from __future__ import annotations

import os
import re
import signal
import sys
from collections.abc import Sequence

from .._native import __version__
from . import design, resample, split
from .console import say
from .options import Parser


def _joined(arguments: Sequence[str]) -> list[str]:
    """argparse takes -300k for an option, so it is joined to the one before."""
    words: list[str] = []
    for word in arguments:
        if words and re.fullmatch(r"--[a-z-]+|-c", words[-1]) and re.match(r"-[\d.]", word):
            words[-1] += "=" + word
        else:
            words.append(word)
    return words


def main(arguments: Sequence[str] | None = None) -> int:
    parser = Parser(prog="gr_farrow", description=__doc__)
    parser.add_argument("--version", action="version", version=f"gr-farrow {__version__}")
    commands = parser.add_subparsers(required=True, metavar="{design,resample,split}")
    for name, module in [("design", design), ("resample", resample), ("split", split)]:
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    given = parser.parse_args(_joined(sys.argv[1:] if arguments is None else arguments))

    for stop in (signal.SIGTERM, signal.SIGHUP):  # unwind, so that no half output stays
        if signal.getsignal(stop) != signal.SIG_IGN:
            signal.signal(stop, lambda number, _: sys.exit(128 + number))
    try:
        given.run(given)
        sys.stdout.flush()
        return 0
    except KeyboardInterrupt:
        say("interrupted")
        return 128 + signal.SIGINT
    except BrokenPipeError:  # the reader has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 128 + signal.SIGPIPE
    except OSError as error:
        say(f"{error.filename}: {error.strerror}" if error.filename else error.strerror or error)
    except ImportError as error:
        say(f"this needs the Python package {error.name}")
    except (ValueError, RuntimeError, MemoryError) as error:
        say(str(error) or "out of memory")
    return 1
