# SPDX-License-Identifier: GPL-3.0-or-later
import argparse
import importlib
import platform
import re
from pathlib import Path

from gnuradio import gr

USUAL = ["headline", "kernels", "rivals", "sweep", "grounds", "in_work", "overhead", "chains",
         "flowgraphs", "bandpass", "channelizer", "structures", "tuners", "timing", "loops",
         "command_line", "files", "limits"]
EXTRA = ["error_rates", "receivers", "before_after", "bridge", "sound_card", "designs",
         "cost_model"]


def processor() -> str:
    info = Path("/proc/cpuinfo")
    names = re.findall(r"model name\s*: (.*)", info.read_text()) if info.exists() else []
    return str(names[0]) if names else platform.machine()


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/run", description="Run with the machine idle.")
    parser.add_argument("parts", nargs="*", metavar="part", default=USUAL,
                        help=f"{', '.join(USUAL)} (the default), or {', '.join(EXTRA)}")
    parts = parser.parse_args().parts
    for unknown in set(parts) - {*USUAL, *EXTRA}:
        parser.error(f"no part is called {unknown}")
    print(f"{processor()}, GNU Radio {gr.version()}")
    for part in parts:
        importlib.import_module(f"racing.{part}").run()


main()
