# SPDX-License-Identifier: GPL-3.0-or-later
import faulthandler
import os
import signal

import pytest
from gnuradio import farrow

BEST, *OTHERS = [*farrow.instruction_sets(), "volk"]


def pytest_configure(config):
    # A shell starts its background jobs with Ctrl-C ignored, and their children inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(params=[BEST, *(pytest.param(name, marks=pytest.mark.slow) for name in OTHERS)])
def every_back_end(request, monkeypatch):
    """Runs a test on VOLK, and on the fused loops for each instruction set here."""
    if request.param == "volk":
        monkeypatch.setenv("FARROW_BACKEND", "volk")
    else:
        monkeypatch.setenv("FARROW_BACKEND", "fused")
        monkeypatch.setenv("FARROW_INSTRUCTION_SET", request.param)
    return request.param


@pytest.fixture
def log(capfd):
    """A function that returns the warnings that our blocks have logged since its last call."""
    return lambda: [line for line in "".join(capfd.readouterr()).splitlines()
                    if "farrow_" in line and ":warning:" in line]


@pytest.fixture(autouse=True)
def fail_on_hang():
    # A stuck flowgraph ignores signals, so only ending the process gets out of it.
    faulthandler.dump_traceback_later(300 + float(os.environ.get("FARROW_FUZZ_SECONDS", 0)),
                                      exit=True)
    yield
    faulthandler.cancel_dump_traceback_later()
