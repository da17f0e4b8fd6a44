# SPDX-License-Identifier: GPL-3.0-or-later
"""Moves a GRC flowgraph to gr-farrow's blocks. GRC runs a flowgraph's fields as Python, and so
does this: upgrade only files that you would open."""
from __future__ import annotations

import argparse
import os
import sys
from pathlib import Path

from ..._replace import write_whole
from ..console import show
from ..files import (PIPE, allow_replacing, drafts_of, folder_in, identities, open_as,
                     refuse_overwriting)
from ..options import add_replacing


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("flowgraph", type=Path, metavar="INPUT",
                        help="a .grc file, which is never changed")
    parser.add_argument("upgraded", nargs="?", metavar="OUTPUT",
                        help="the new file, a folder, or - for standard output. By default it is "
                             "beside the input, with _farrow added to its name")
    parser.add_argument("--dry-run", action="store_true", help="only report, and write nothing")
    parser.add_argument("--measure", action="store_true",
                        help="time the old and new blocks on made-up samples, with no device")
    add_replacing(parser)


def _output(given: argparse.Namespace) -> Path:
    source: Path = given.flowgraph
    folder = source.parent if given.upgraded is None else folder_in(given.upgraded, 1)
    if given.upgraded is None and not os.access(source.parent, os.W_OK):
        raise ValueError(f"{source.parent} cannot be written to: give another folder after the "
                         "input, such as . for this one")
    return folder / f"{source.stem}_farrow.grc" if folder else Path(given.upgraded)


def run(given: argparse.Namespace) -> None:
    # GRC takes a while to load, and the other commands' help should not wait for it.
    from ..._upgrade import driver, grc_file, report

    graph = grc_file.read(given.flowgraph)
    output = None if given.dry_run else _output(given)
    if output:
        refuse_overwriting(identities([given.flowgraph]), [output])
        allow_replacing([output], given.force, given.no_clobber, False)
    lines = list(report.lines(driver.upgrade(graph, given.measure)))
    inner = (given.flowgraph.parent / f"{kind}.grc"
             for kind in sorted({block.kind for block in graph.enabled()}))
    lines += [f"It uses the hier block in {path}, which is upgraded by itself."
              for path in inner if path.is_file()]
    if output == PIPE and sys.__stdout__:
        sys.stdout.write(grc_file.text_of(graph))
    elif output:
        write_whole(drafts_of([output])[0], grc_file.text_of(graph).encode())
    is_piped = output and open_as(output) == 1
    for line in lines + [f"Wrote {output}"] * bool(output and not is_piped):
        show(line, sys.stderr if is_piped else sys.stdout)
