# SPDX-License-Identifier: GPL-3.0-or-later
"""Checks that each folder of lib/ includes only what lies below it."""
from __future__ import annotations

import re
from pathlib import Path

# Each folder may use those that it lists, and whatever they may use. docs/architecture.md draws it.
USES: dict[str, list[str]] = {
    "support": [],
    "filter": ["support"],
    "design/solvers": ["support"],
    "design/spec": ["filter", "design/solvers"],
    "design": ["design/spec"],
    "simd": ["support"],
    "kernel/stream": ["simd"],
    "kernel/time": ["kernel/stream"],
    "kernel/sampling": ["kernel/stream", "design"],
    "kernel/stages": ["kernel/time", "filter"],
    "kernel/mixing": ["kernel/time", "design"],
    "kernel/planning": ["kernel/stages", "design"],
    "kernel/rate": ["kernel/planning", "kernel/mixing"],
    "kernel/bridge": ["kernel/rate"],
    "kernel/bank": ["kernel/stages", "kernel/mixing"],
    "kernel/tuners": ["kernel/planning", "kernel/mixing", "kernel/sampling"],
    "kernel/delay": ["kernel/sampling"],
    "kernel/sync": ["kernel/sampling"],
}
# The blocks may use every folder.
BLOCKS = ["blocks", "blocks/bridge", "blocks/commands", "blocks/scheduler", "blocks/tags"]
USES.update(dict.fromkeys(BLOCKS, list(USES)))


def below(folder: str) -> set[str]:
    return {folder}.union(*(below(used) for used in USES[folder]))


def faults(root: Path) -> list[str]:
    """A line for each file that is out of place, and each include that points the wrong way."""
    found = []
    for path in sorted((root / "lib").rglob("*")):
        if path.suffix not in (".h", ".cc"):
            continue
        name, folder = path.relative_to(root), path.parent.relative_to(root / "lib").as_posix()
        if folder not in USES:
            found.append(f"{name}: lib/{folder} is no folder of scripts/layers.py")
            continue
        text = path.read_text()
        found += [f"{name}: {folder} may not include {header}"
                  for header in re.findall(r'^#include "(.*)"', text, re.MULTILINE)
                  if Path(header).parent.as_posix() not in below(folder)
                  and not (folder in BLOCKS and header.startswith("blocks/"))]
        if folder not in BLOCKS and re.search(r"#include <(pmt/|gnuradio/block)", text):
            found.append(f"{name}: only blocks may include the scheduler or PMT")
    found += [f"{path.relative_to(root)}: a public header may not include a private one"
              for path in sorted((root / "include").rglob("*.h"))
              if '#include "' in path.read_text()]
    return found
