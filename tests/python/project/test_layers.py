# SPDX-License-Identifier: GPL-3.0-or-later
"""The lint step for the layout catches what it should."""
import runpy

import pytest
from manual import ROOT


@pytest.mark.parametrize("name, text, fault", [
    ("lib/kernel/rate/a.cc", '#include "support/pi.h"', None),
    ("lib/kernel/time/a.h", '#include "kernel/stages/plan.h"', "may not include kernel/stages"),
    ("lib/kernel/sync/a.h", '#include "kernel/delay/a.h"', "may not include kernel/delay"),
    ("lib/kernel/rate/a.cc", "#include <pmt/pmt.h>", "only blocks"),
    ("lib/simd/a.cc", "#include <gnuradio/fft/fft.h>", "only blocks"),
    ("lib/blocks/tags/a.cc", '#include "blocks/stream_block.h"', "may not include blocks/"),
    ("lib/blocks/a.cc", "detail()->input(0)", "only blocks/scheduler"),
    ("lib/blocks/scheduler/a.cc", "detail()->input(0)", None),
    ("python/farrow/bindings/a.cc", '#include "../../../lib/design/a.h"', "a binding"),
    ("lib/kernel/loose.cc", "", "no folder"),
    ("include/a.h", '#include "simd/loops.h"', "public header")])
def test_an_include_that_points_the_wrong_way(tmp_path, name, text, fault):
    (tmp_path / name).parent.mkdir(parents=True)
    (tmp_path / name).write_text(text)
    found = runpy.run_path(ROOT / "scripts/layers.py")["faults"](tmp_path)
    assert [fault in line for line in found] == ([True] if fault else [])


@pytest.mark.parametrize("text, cycles", [("from .a import x", 1), ("from . import a", 1),
                                          ("def later():\n    from . import a", 0)])
def test_an_import_cycle(tmp_path, text, cycles):
    (tmp_path / "a.py").write_text("from .b import y")
    (tmp_path / "b.py").write_text(text)
    found = runpy.run_path(ROOT / "scripts/layers.py")["import_cycles"](tmp_path)
    assert len(list(found)) == cycles
