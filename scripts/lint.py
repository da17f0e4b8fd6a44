# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs clang-format and clang-tidy on all C++, flake8 on all Python, and mypy on its source."""
from __future__ import annotations

import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FOLDERS = ["include", "lib", "python", "bench", "tests", "examples"]
TYPED = ["python/farrow", "bench/racing", "examples", "scripts", "cmake"]


def passes(*command: str | Path) -> bool:
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    if result.returncode != 0:
        print(result.stdout + result.stderr, flush=True)
    return result.returncode == 0


def tidy(build: Path, entry: dict[str, str]) -> bool:
    """Checks one source file, unless it has passed since it was last compiled."""
    words = shlex.split(entry["command"])
    compiled = Path(entry["directory"], words[words.index("-o") + 1])
    stamp = compiled.with_suffix(".tidy")
    inputs = [compiled, *(folder / ".clang-tidy" for folder in Path(entry["file"]).parents)]
    if stamp.exists() and all(path.stat().st_mtime <= stamp.stat().st_mtime
                              for path in inputs if path.exists()):
        return True
    flags = [word for word in words[1:words.index("-o")] if word != "-fcx-limited-range"]
    # Highway's loops are the same source for every instruction set, so one stands for all.
    flags += ["-DHWY_COMPILE_ONLY_STATIC"] + (
        ["-march=haswell", "-maes"] if os.uname().machine == "x86_64" else [])
    if not passes("clang-tidy", "--quiet", entry["file"], "--", *flags):
        return False
    stamp.touch()
    return True


def main(build: Path) -> int:
    sources = [path for folder in FOLDERS for path in (ROOT / folder).rglob("*")
               if path.suffix in (".h", ".cc")]
    entries = {entry["file"]: entry
               for entry in json.loads((build / "compile_commands.json").read_text())}
    results = {
        "clang-format": passes("clang-format", "--dry-run", "--Werror", *sources),
        "flake8": passes(sys.executable, "-m", "flake8"),
        "mypy": passes(sys.executable, "-m", "mypy", f"--cache-dir={build / 'mypy'}", *TYPED),
    }
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results["clang-tidy"] = all(list(pool.map(partial(tidy, build), entries.values())))
    for name, passed in results.items():
        print(f"{name}: {'clean' if passed else 'FAILED'}")
    return 0 if all(results.values()) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve()))
