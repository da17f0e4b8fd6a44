# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs gr_farrow, in this process where that will do, and makes signals for it."""
import signal
import sys
from unittest import mock

import numpy as np
from gnuradio.farrow import _cli

PROGRAM = [sys.executable, "-m", "gnuradio.farrow"]


def gr_farrow(line):
    """The exit status."""
    with mock.patch.object(signal, "signal"):
        try:
            return _cli.main(line.split())
        except SystemExit as stop:
            return stop.code


def resample(line):
    assert gr_farrow("resample " + line) == 0


def tones(rate, count, channels=1):
    return 0.8 * np.sin(np.outer(np.arange(count) / rate, 3000 + 4000 * np.arange(channels)))


def carrier(frequency, rate, count):
    return 0.8 * np.exp(2j * np.pi * frequency / rate * np.arange(count))


def assert_matches(y, expected, limit=1.5e-3):
    """Away from the ends. The usual limit is the ripple's."""
    assert y.shape == expected.shape
    assert np.abs(y - expected)[150:-150].max() < limit
