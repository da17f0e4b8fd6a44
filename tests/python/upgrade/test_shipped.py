# SPDX-License-Identifier: GPL-3.0-or-later
"""The flowgraphs that GNU Radio installs, and the guide."""
import re
from pathlib import Path

import pytest
from drawing import Drawing, Upgraded, compiled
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
    assert replaced >= len(paths)


@pytest.mark.slow
def test_gnu_radios_examples_are_written_as_they_were_read():
    for path in sorted(EXAMPLES.rglob("*.grc"))[::7]:
        first = grc_file.read(path)
        Path("copy.grc").write_text(grc_file.text_of(first), encoding="utf-8")
        again = grc_file.read(Path("copy.grc"))
        assert first.wires == again.wires and [vars(block) for block in first.blocks.values()] == [
            vars(block) for block in again.blocks.values()]


def test_the_guide_lists_each_rule():
    guide = (Path(__file__).resolve().parents[3] / "docs/migrating.md").read_text()
    table = guide.split("| Stock block | Becomes |")[1].split("\n\n")[0]
    rows = [[cell.strip() for cell in row.split("|")[1:3]] for row in table.splitlines()[2:]]
    drawing = Drawing()
    for kind in RULES:
        taps = ("firdes.root_raised_cosine(32, 32, 1 / 4, 0.35, 1408)" if "sync" in kind else
                [] if "resampler" in kind or "interpolator" in kind else
                "firdes.low_pass(1, 48000, 4000, 1000)")
        drawing.add(kind + "_0", kind, taps=taps, samp_rate=48000, cutoff_freq=4000, width=1000,
                    low_cutoff_freq=2000, high_cutoff_freq=5000, decim=2, interp=3, rrate=1.5,
                    resamp_ratio=1.5, channel=1, nchans=4, sps=4, omega=4, loop_bw=0.01,
                    sym_rate=12000, ntaps=45)
    upgraded = drawing.upgrade()
    assert {(stock, ours) for names, ours in rows for stock in names.split(", ")} == {
        (label_of(kind), label_of(upgraded.kind(kind + "_0"))) for kind in RULES}
