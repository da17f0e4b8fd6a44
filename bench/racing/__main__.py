# SPDX-License-Identifier: GPL-3.0-or-later
import argparse
import importlib
import re
import subprocess
import sys

from . import pages

USUAL = ["headline", "kernels", "rivals", "sweep", "grounds", "in_work", "overhead", "chains",
         "flowgraphs", "bandpass", "filters", "channelizer", "structures", "tuners", "combiner",
         "timing", "loops", "steering", "cliffs", "command_line", "files", "limits", "upgrade"]
EXTRA = ["error_rates", "receivers", "modulations", "before_after", "bridge", "sound_card",
         "cost_model", "volk_share"]


def output_of(part: str) -> str:
    """In a process of its own, since some parts print from their children."""
    printed = subprocess.check_output(
        [sys.executable, "-c", f"import racing.{part}; racing.{part}.run()"], text=True)
    print(printed, end="", flush=True)
    return re.sub(r" +\|", " |", re.sub(r"\| -+ (?=\|)", "|---", printed))


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/run", description="Run with the machine idle.")
    parser.add_argument("parts", nargs="*", metavar="part", default=USUAL,
                        help=f"{', '.join(USUAL)} (the default), or {', '.join(EXTRA)}")
    parser.add_argument("--save", action="store_true",
                        help="rewrite the tables in bench/results/ and in the manual")
    arguments = parser.parse_args()
    for unknown in set(arguments.parts) - {*USUAL, *EXTRA}:
        parser.error(f"no part is called {unknown}")
    print(pages.machine())
    for part in arguments.parts:
        module = importlib.import_module(f"racing.{part}")
        if arguments.save:
            pages.save(part, module.__doc__ or part, output_of(part))
        else:
            module.run()


main()
