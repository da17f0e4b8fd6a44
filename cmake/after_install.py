# SPDX-License-Identifier: GPL-3.0-or-later
"""Prints the lines to set for the folders that the user's tools do not search.

Arguments: the prefix, then its folders for Python packages, GRC blocks and programs.
"""
import os
import site
import sys
from collections.abc import Iterable
from pathlib import Path

from gnuradio import gr


def grc_folders() -> list[str]:
    lists = [gr.prefs().get_string("grc", name, "")
             for name in ("global_blocks_path", "local_blocks_path")]
    return os.pathsep.join([*lists, os.environ.get("GRC_BLOCKS_PATH", "")]).split(os.pathsep)


def is_among(folder: str, searched: Iterable[str]) -> bool:
    return Path(folder).resolve() in [Path(other).resolve() for other in searched if other]


def main(prefix: str, packages: str, blocks: str, programs: str) -> None:
    def listed(name: str) -> list[str]:
        return os.environ.get(name, "").split(os.pathsep)

    packages, blocks, programs = (str(Path(prefix, part)) for part in (packages, blocks, programs))
    python = [*site.getsitepackages(), site.getusersitepackages(), *listed("PYTHONPATH")]
    cmake = ["/usr", "/usr/local", *listed("CMAKE_PREFIX_PATH")]
    missing = [(name, folder) for name, folder, searched in [
        ("PYTHONPATH", packages, python), ("GRC_BLOCKS_PATH", blocks, grc_folders()),
        ("PATH", programs, listed("PATH")), ("CMAKE_PREFIX_PATH", prefix, cmake)]
        if not is_among(folder, searched)]
    if missing:
        print("To use this prefix, set these, in ~/.profile for example:")
    for name, folder in missing:
        quoted = "".join("\\" * (letter in '"$`\\') + letter for letter in folder)
        print(f'   export {name}="{quoted}${{{name}:+:${name}}}"')


if __name__ == "__main__":
    main(*sys.argv[1:])
