# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs every linter. Its argument is the build folder."""
from __future__ import annotations

import json
import os
import re
import shlex
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import layers
import standard_headers

ROOT = Path(__file__).resolve().parent.parent
FOLDERS = ["include", "lib", "python", "bench", "tests", "examples"]
GCC_ONLY = ["-fcx-limited-range", "-Wno-psabi"]
TYPED = ["python/farrow", "bench/racing", "examples", "scripts", "cmake"]


def passes(*command: str | Path, **settings: str) -> bool:
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True,
                            env={**os.environ, **settings})
    if result.returncode != 0:
        print(result.stdout + result.stderr, flush=True)
    return result.returncode == 0


class Batch:
    """The sources of one folder and target. clang-tidy spends most of its time in the system's
    headers, so it reads them as one file."""

    def __init__(self) -> None:
        self.sources: list[Path] = []
        self.objects: list[Path] = []
        self.flags: list[str] = []

    def add(self, source: Path, compiled: Path, flags: list[str]) -> None:
        self.sources.append(source)
        self.objects.append(compiled)
        self.flags = [flag for flag in flags if flag not in GCC_ONLY]

    def tidy(self) -> bool:
        """Checks them, unless they have passed since they were last compiled."""
        whole, stamp = (self.objects[0].with_suffix(suffix) for suffix in (".all.cc", ".tidy"))
        if stamp.exists() and all(path.exists() and path.stat().st_mtime <= stamp.stat().st_mtime
                                  for path in [*self.objects, ROOT / ".clang-tidy"]):
            return True
        whole.parent.mkdir(parents=True, exist_ok=True)
        whole.write_text("".join(f'#include "{path}" // NOLINT\n' for path in self.sources))
        # Highway's loops are the same source for every instruction set, so one stands for all.
        more = ["-DHWY_COMPILE_ONLY_STATIC"] + (
            ["-march=haswell", "-maes"] if os.uname().machine == "x86_64" else [])
        if not passes("clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", whole,
                      "--", *self.flags, *more):
            return False
        stamp.touch()
        return True


def batches(build: Path) -> list[Batch]:
    """The largest first, so that the cores finish together."""
    found: dict[tuple[Path, str], Batch] = defaultdict(Batch)
    for entry in json.loads((build / "compile_commands.json").read_text()):
        words, source = shlex.split(entry["command"]), Path(entry["file"])
        compiled = words[words.index("-o") + 1]
        # A file such as unity_design_cxx.cxx stands for a whole folder.
        folder = source if re.match(r"unity_\D", source.name) else source.parent
        found[folder, compiled.split(".dir/")[0]].add(
            source, Path(entry["directory"], compiled), words[1:words.index("-o")])
    return sorted(found.values(), key=lambda batch: -len(batch.sources))


def main(build: Path) -> int:
    sources = [path for folder in FOLDERS for path in (ROOT / folder).rglob("*")
               if path.suffix in (".h", ".cc")]
    misplaced = [*layers.faults(ROOT), *standard_headers.faults(sources, ROOT)]
    print(*misplaced, sep="\n", end="\n" if misplaced else "")
    results = {
        "includes": not misplaced,
        "GRC files": passes(sys.executable, "scripts/assemble_grc.py", "--check"),
        "clang-format": passes("clang-format", "--dry-run", "--Werror", *sources),
        "flake8": passes(sys.executable, "-m", "flake8"),
        "mypy": passes(sys.executable, "-m", "mypy", f"--cache-dir={build / 'mypy'}", *TYPED),
        "stubtest": passes(sys.executable, "-m", "mypy.stubtest", "--mypy-config-file=setup.cfg",
                           "--allowlist=scripts/stubtest_allowlist.txt",
                           "--ignore-unused-allowlist",
                           "gnuradio.farrow._native", MYPYPATH=str(build / "python")),
    }
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results["clang-tidy"] = all(list(pool.map(Batch.tidy, batches(build))))
    for name, passed in results.items():
        print(f"{name}: {'clean' if passed else 'FAILED'}")
    return 0 if all(results.values()) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve()))
