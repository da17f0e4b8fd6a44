# SPDX-License-Identifier: GPL-3.0-or-later
"""Prints where Python packages go under a prefix, relative to it."""
import site
import sys
import sysconfig
from pathlib import Path


def main(prefix: Path) -> None:
    for folder in map(Path, site.getsitepackages()):
        if prefix in folder.parents and folder.relative_to(prefix).parts[0].lower()[:3] == "lib":
            print(folder.relative_to(prefix).as_posix())
            return
    print(f"lib/python{sysconfig.get_python_version()}/site-packages")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
