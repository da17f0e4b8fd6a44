# SPDX-License-Identifier: GPL-3.0-or-later
"""The installed scripts do what they say."""
import pytest
from gnuradio.farrow import design

pytestmark = pytest.mark.slow


@pytest.fixture
def run(user):
    return lambda name, *arguments: user.python(user.examples / name, *arguments)


def test_timing_curves(run):
    printed = run("timing_curves.py", "early_late")
    assert float(printed.split()[4].rstrip(".")) == pytest.approx(1, abs=0.05)


def test_compare_with_pfb(run, user):
    assert run("compare_with_pfb.py").count("worst spur") == 2
    assert (user.home / "spectra.png").read_bytes().startswith(b"\x89PNG")


def test_doppler(run):
    assert float(run("doppler.py").split()[4]) < 2e-4


def test_real_if(run):
    assert float(run("real_if.py").split()[5]) < 0.012


def test_tune(run):
    assert run("tune.py").replace("-0 ", "0 ").splitlines() == [
        "99.2880 MHz: 0 dB", "100.0333 MHz: -20 dB", "100.9050 MHz: -40 dB"]


def test_channelize(run):
    levels = [float(line.split()[2]) for line in run("channelize.py").splitlines()]
    assert [number for number, level in enumerate(levels, 1) if level > -70] == [1, 9, 14]


def test_zeromq_workers(run):
    lines = run("zeromq_workers.py").splitlines()
    assert len(lines) == 3
    for level, freq in [("0", 144.925e6), ("20", 145e6), ("40", 145.125e6)]:
        line, = [line for line in lines if line.lstrip("-").startswith(f"{level} dB")]
        assert all(tag in line for tag in [
            f"'rx_freq': {freq}", "'rx_rate': 32000.0", "'rx_time': (1000, 0.5)"])


def test_timed_bursts(run):
    assert run("timed_bursts.py").count("(9, 0.9999") == 1


def test_design_filters(run, user):
    assert "39 multipliers" in run("design_filters.py")
    assert design.load(user.home / "filter.json").factor == 2
