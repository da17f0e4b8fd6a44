# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes a part's results into the project, with its method and the machine."""
from __future__ import annotations

import platform
import re
import shutil
from pathlib import Path

from gnuradio import farrow, gr

ROOT = Path(__file__).resolve().parents[2]
RESULTS = ROOT / "bench/results"
# These tables stand in the manual, beside their method.
IN_THE_MANUAL = {"headline": ["README.md", "docs/performance.md"],
                 "before_after": ["docs/performance.md"], "volk_share": ["docs/performance.md"]}


def machine() -> str:
    info = Path("/proc/cpuinfo")
    names = re.findall(r"model name\s*: (.*)", info.read_text()) if info.exists() else []
    return (f"{names[0] if names else platform.machine()}, "
            f"{[*farrow.instruction_sets(), 'no Highway'][0]}, GNU Radio {gr.version()}")


def replace_table(page: Path, printed: str) -> None:
    """The one with the same header."""
    lines = re.findall(r"^\|.*\n", printed, re.MULTILINE)
    text, count = re.subn(re.escape(lines[0]) + r"(\|.*\n)+", lambda _: "".join(lines),
                          page.read_text())
    if count != 1:
        raise SystemExit(f"{page} has no table that starts with {lines[0]}")
    page.write_text(text)


def keep_figure(link: re.Match[str]) -> str:
    shutil.copy(link[2], RESULTS)
    return f"![{link[1]}]({Path(link[2]).name})"


def save(part: str, method: str, printed: str) -> None:
    """The first line of `method` is the title. `printed` has no spaces to line cells up."""
    for page in IN_THE_MANUAL.get(part, []):
        replace_table(ROOT / page, printed)
    if part not in IN_THE_MANUAL:
        title, _, rest = method.partition("\n")
        RESULTS.mkdir(exist_ok=True)
        tables = re.sub(r"!\[(.*)\]\((.*)\)", keep_figure, printed).replace("\n### ", "\n## ")
        (RESULTS / f"{part}.md").write_text(
            f"# {title.rstrip('.')}\n{rest}\nFrom `bench/run --save {part}`, on {machine()}.\n"
            + tables)
