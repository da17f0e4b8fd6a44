# SPDX-License-Identifier: GPL-3.0-or-later
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from command import PROGRAM
from gnuradio.farrow._cli import design_table
from reference import noise

TABLE = Path(design_table.__file__).with_name(design_table.NAME)
SEARCHING = """
import sys, numpy as np
from gnuradio import farrow
farrow._native._start_design_table()
x, spec = np.fromfile("in.f32", np.float32), farrow.filter_spec(0.45, 0.5, 100, 0.01)
farrow.resample(x, *map(float, sys.argv[1:]), spec, rate_range=0).tofile("searched.f32")
sys.stdout.buffer.write(farrow._native._saved_design_table())
"""


@pytest.mark.parametrize("rates", [("44100", "48000"), ("48000", "8000"), ("2400000", "48000")])
def test_the_table_holds_what_a_search_finds(rates):
    noise(20_000, kind="ff").astype(np.float32).tofile("in.f32")
    found = np.frombuffer(subprocess.check_output([sys.executable, "-c", SEARCHING, *rates]))
    assert found[:int(found[0]) + 9].tobytes() in TABLE.read_bytes()
    subprocess.check_call([*PROGRAM, "resample", "in.f32", "out.f32", "--input-rate", rates[0],
                           "-r",
                           rates[1]])
    assert np.allclose(*(np.fromfile(name, np.float32) for name in ["out.f32", "searched.f32"]),
                       0, 2e-6)
