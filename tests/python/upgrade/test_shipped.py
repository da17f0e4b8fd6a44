# SPDX-License-Identifier: GPL-3.0-or-later
"""The flowgraphs that GNU Radio installs, and the guide."""
import re
from pathlib import Path

import pytest
from drawing import Upgraded, compiled
from gnuradio import gr
from gnuradio.farrow._upgrade import grc_file
from gnuradio.farrow._upgrade.rules import RULES
from gnuradio.farrow._upgrade.scope import label_of

EXAMPLES = Path(gr.prefix(), "share/gnuradio/examples")


@pytest.mark.slow
def test_gnu_radios_examples_still_compile():
    paths = [path for path in sorted(EXAMPLES.rglob("*.grc"))
             if re.search("|".join(RULES), path.read_text())]
    if not paths:
        pytest.skip("GNU Radio's examples are not installed")
    replaced = 0
    for path in paths:
        Path("old.grc").write_bytes(path.read_bytes())
        upgraded = Upgraded("old.grc")
        assert compiled(upgraded.new) or not compiled("old.grc"), path
        assert upgraded.is_final(), path
        replaced += int(re.search(r"Replaced (\d+)|$", upgraded.report)[1] or 0)
    assert replaced > len(paths)


@pytest.mark.slow
def test_gnu_radios_examples_are_written_as_they_were_read():
    for path in sorted(EXAMPLES.rglob("*.grc"))[::7]:
        first = grc_file.read(path)
        Path("copy.grc").write_text(grc_file.text_of(first), encoding="utf-8")
        again = grc_file.read(Path("copy.grc"))
        assert first.wires == again.wires and [vars(block) for block in first.blocks.values()] == [
            vars(block) for block in again.blocks.values()]


def test_the_guide_lists_each_rule():
    guide = (Path(__file__).parents[3] / "docs/migrating.md").read_text()
    table = guide.split("| Stock block | Becomes |")[1].split("\n\n")[0]
    rows = [[cell.strip() for cell in row.split("|")[1:3]] for row in table.splitlines()[2:]]
    assert {(stock, ours) for names, ours in rows for stock in names.split(", ")} == {
        (label_of(kind), label_of(rule.becomes)) for kind, rule in RULES.items()}
