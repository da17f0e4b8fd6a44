# SPDX-License-Identifier: GPL-3.0-or-later
"""Checks that each folder of lib/ includes only what lies below it, and Python for cycles."""
from __future__ import annotations

import ast
import graphlib
import re
from collections.abc import Iterator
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
    "kernel/stages": ["kernel/mixing", "kernel/sampling"],
    "kernel/mixing": ["kernel/time", "design"],
    "kernel/planning": ["kernel/stages", "design"],
    "kernel/rate": ["kernel/planning"],
    "kernel/bridge": ["kernel/rate"],
    "kernel/bank": ["kernel/stages"],
    "kernel/tuners": ["kernel/planning"],
    "kernel/combiner": ["kernel/tuners", "kernel/bank"],
    "kernel/delay": ["kernel/sampling"],
    "kernel/sync": ["kernel/rate"],
    "prebuild": ["design/spec"],
    "standalone": ["simd"],
    "blocks/scheduler": ["kernel/stream"],
    "blocks/tags": ["blocks/scheduler"],
    "blocks/commands": ["blocks/tags"],
    "blocks/bridge": ["blocks/tags", "kernel/bridge"],
    "blocks/merging": ["blocks/commands", "kernel/combiner"],
    "blocks": ["blocks/merging", "blocks/bridge", "kernel/delay", "kernel/sync"],
}
GNU_RADIO = re.compile(r"#include <(pmt/|gnuradio/(?!farrow/))")
SCHEDULERS_INTERNALS = re.compile(r"gnuradio/(block_detail|buffer)|\bdetail\(\)|set_relative_rate"
                                  r"|set_blkd_input_timer_value|sleep_(for|until)")


def below(folder: str) -> set[str]:
    return {folder}.union(*(below(used) for used in USES[folder]))


def includes(path: Path) -> list[str]:
    return re.findall(r'^#include "(.*)"', path.read_text(), re.MULTILINE)


def library_faults(root: Path) -> Iterator[str]:
    for path in sorted((root / "lib").rglob("*")):
        if path.suffix not in (".h", ".cc"):
            continue
        name, folder = path.relative_to(root), path.parent.relative_to(root / "lib").as_posix()
        if folder not in USES:
            yield f"{name}: lib/{folder} is no folder of scripts/layers.py"
            continue
        yield from (f"{name}: {folder} may not include {header}" for header in includes(path)
                    if Path(header).parent.as_posix() not in below(folder))
        if not folder.startswith("blocks") and GNU_RADIO.search(path.read_text()):
            yield f"{name}: only blocks may include GNU Radio"
        if folder != "blocks/scheduler" and SCHEDULERS_INTERNALS.search(path.read_text()):
            yield f"{name}: only blocks/scheduler may lean on the scheduler's internals"


def imports(tree: ast.AST) -> Iterator[ast.ImportFrom]:
    """The relative ones that run when a module is loaded."""
    for node in ast.iter_child_nodes(tree):
        if isinstance(node, ast.ImportFrom) and node.level > 0:
            yield node
        elif not (isinstance(node, ast.FunctionDef)
                  or isinstance(node, ast.If) and "TYPE_CHECKING" in ast.dump(node.test)):
            yield from imports(node)


def import_cycles(package: Path) -> Iterator[str]:
    def module(path: Path) -> Path | None:
        return next((file for file in (path.with_suffix(".py"), path / "__init__.py")
                     if file.exists()), None)

    uses: dict[Path, set[Path]] = {path: set() for path in package.rglob("*.py")}
    for path, used in uses.items():
        for node in imports(ast.parse(path.read_text())):
            base = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
            # The compiled module is no file here, and imports nothing.
            used.update(filter(None, (module(base / alias.name) or module(base)
                                      for alias in node.names if alias.name != "_native")))
    try:
        graphlib.TopologicalSorter(uses).prepare()
    except graphlib.CycleError as error:
        yield "an import cycle: " + ", ".join(str(path.relative_to(package))
                                              for path in error.args[1])


def faults(root: Path) -> list[str]:
    """A line for each file that is out of place, and each include that points the wrong way."""
    return [*library_faults(root), *import_cycles(root / "python/farrow"),
            *(f"{path.relative_to(root)}: a public header may not include a private one"
              for path in sorted((root / "include").rglob("*.h")) if includes(path)),
            *(f"{path.relative_to(root)}: a binding may not include {header}"
              for path in sorted((root / "python").rglob("bindings/*")) for header in includes(path)
              if Path(header).parent.as_posix() not in (".", "support"))]
