# SPDX-License-Identifier: GPL-3.0-or-later
"""On a GNU Radio that we do not know, nothing leans on its internals, and a warning says so."""
import os
import subprocess
import sys

import pytest
from manual import ROOT

START = """
import numpy as np
from flowgraph import *
from gnuradio import blocks, farrow, gr
from reference import noise
top, source = gr.top_block(), blocks.null_source(8)
"""


def on_release(release, script):
    """What the script prints, and our warnings and errors. Each comes once in a process."""
    path = os.pathsep.join([str(ROOT / "tests/python"), os.environ.get("PYTHONPATH", "")])
    lines = subprocess.run(
        [sys.executable, "-c", START + script], check=True, text=True, stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        env={**os.environ, "FARROW_GNURADIO_RELEASE": release, "PYTHONPATH": path}
    ).stdout.splitlines()
    return ([line for line in lines if "farrow_" not in line],
            [line for line in lines if "farrow_" in line])


INPUT_BUFFER = """
gauge = BufferGauge()
top.connect(source, gauge)
for _ in range(3):
    top.connect(source, farrow.resampler_cc(2.4e6, 48e3), blocks.null_sink(8))
top.start()
print(gauge.items())
top.stop()
top.wait()
"""


@pytest.mark.parametrize("release", ["3.10.0", "3.10.12.0"])
def test_known_releases_say_nothing(release):
    (items,), warnings = on_release(release, INPUT_BUFFER)
    assert int(items) > 90_000 and warnings == []


@pytest.mark.parametrize("release", ["3.10.13", "3.11.0", "4.0.0", "3.9.8", "main"])
def test_the_input_buffer_stays_as_it_is(release):
    (items,), (warning,) = on_release(release, INPUT_BUFFER)
    assert int(items) == 8192
    assert all(words in warning for words in [f"GNU Radio {release},", "set_min_output_buffer",
                                              "FARROW_GNURADIO_RELEASE=3.10.12"])


REJOINING = """
source, minus = source_of(noise(100_000)), blocks.sub_cc()
top.connect(source, farrow.delay_cc(-9000, 9000, buffer_time=0), minus)
top.connect(source, (minus, 1))
output = Output(top, minus)
"""


def test_paths_that_meet_again_get_a_remedy_that_works():
    _, (*_, error) = on_release("3.11.0", REJOINING + "top.start(); top.stop(); top.wait()")
    remedy = error[error.index("set_min_output_buffer("):error.index(" on that block")]
    printed, warnings = on_release("3.11.0", REJOINING + f"source.{remedy}; top.run()\n"
                                   "print(len(output.data))")
    assert int(printed[-1]) > 99_990 and warnings == []


def test_ports_come_and_go_by_the_remedy():
    printed, (warning,) = on_release("3.11.0", """
delay = farrow.delay_cc(1, 5, buffer_time=0)
source = source_of(noise(1000))
top.connect(source, delay)
output = Output(top, delay)
top.run()
source.rewind()
top.connect(source_of(np.ones(1000)), (delay, 1))
top.run()
print(len(output.data))
""")
    assert printed == ["2000"] and "stop(), wait() and start()" in warning


def test_input_is_not_held_for_a_batch():
    printed, (warning,) = on_release("3.11.0", """
block = farrow.resampler_cc(1e3, 1e3, batch_time=10, buffer_time=0)
with Live(block, np.complex64, prompt=True) as live:
    for _ in range(10):  # in batches these would take 90 s
        live.feed.send(noise(100))
        wait_until(lambda: len(live.feed.waiting) == 0)
        patience = Patience()
        wait_until(lambda: block.nitems_read(0) == live.feed.sent or patience.seconds() > 5)
    print(block.nitems_read(0))
""")
    assert printed == ["1000"] and "batch_time has no effect" in warning


def test_a_tuner_bank_keeps_to_the_room_that_it_is_offered():
    printed, warnings = on_release("3.11.0", """
bank = farrow.tuner_bank_cc(20e6, [(0, 5e6), (0, 1e5)])
bank.set_min_output_buffer(0, 100_000)
top.connect(source_of(noise(200_000)), bank)
outputs = [Output(top, bank, port) for port in (0, 1)]
top.run()
print(*(len(output.data) for output in outputs))
""")
    assert printed == ["50000 1000"] and any("a slow channel" in line for line in warnings)
