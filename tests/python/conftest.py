# SPDX-License-Identifier: GPL-3.0-or-later
import faulthandler
import os
import signal
import threading
import time

import pytest
from gnuradio import farrow
from patience import Patience, end_all

BEST, *OTHERS = [*farrow.instruction_sets(), "volk"]


def pytest_configure(config):
    # A shell starts its background jobs with Ctrl-C ignored, and their children inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # A worker's parent only waits, and FARROW_INSTALL builds everything in one fixture.
    is_parent = config.getoption("numprocesses", 0) and not hasattr(config, "workerinput")
    if not (is_parent or os.environ.get("FARROW_INSTALL")):
        watchdog = Watchdog()
        config.pluginmanager.register(watchdog)
        watchdog.start()


@pytest.fixture(params=[BEST, *(
    pytest.param(name, marks=pytest.mark.slow if name == "volk" else pytest.mark.other_processor)
    for name in OTHERS)])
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


class Watchdog(threading.Thread):
    """Ends the process if one test takes far more than any needs, however busy the machine is."""

    LIMIT = 300 + float(os.environ.get("FARROW_FUZZ_SECONDS", 0))

    def __init__(self):
        super().__init__(daemon=True)
        self.patience = Patience()
        self.stderr = os.dup(2)  # tests capture it

    def run(self):
        while self.patience.seconds() < self.LIMIT:
            # This one needs no GIL, and goes off only if a test never lets go of that.
            faulthandler.dump_traceback_later(3 * self.LIMIT, exit=True, file=self.stderr)
            time.sleep(5)
        faulthandler.dump_traceback(self.stderr)
        end_all()

    def pytest_runtest_logstart(self):
        self.patience = Patience()
