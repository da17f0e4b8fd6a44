# SPDX-License-Identifier: GPL-3.0-or-later
"""The module as a user meets it: installed to a prefix, in GRC, and in the examples."""
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile
from gnuradio import farrow
from gnuradio.farrow import design

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(farrow.__file__).parents[3]
GRAPHS = sorted((ROOT / "examples").glob("*.grc"))
WITH_QT = [path for path in GRAPHS if path.name.startswith("qt_")]


@pytest.fixture(scope="module")
def user(tmp_path_factory):
    """Runs commands in a new home folder, with nothing but what the install says to set."""
    home = tmp_path_factory.mktemp("home")
    said = subprocess.run(["cmake", "--install", BUILD, "--prefix", home / "prefix"],
                          check=True, capture_output=True, text=True).stdout
    exports = [line for line in said.splitlines() if line.strip().startswith("export ")]

    def run(*command, check=True):
        result = subprocess.run(["sh", "-c", "\n".join([*exports, 'exec "$@"']), "sh", *command],
                                cwd=home, env={"HOME": str(home), "PATH": os.environ["PATH"]},
                                capture_output=True, text=True, timeout=200)
        assert result.returncode == 0 or not check, result.stdout + result.stderr
        return result

    run.home = home
    return run


def test_the_import_finds_its_library(user):
    code = "from gnuradio import farrow; print(open('/proc/self/maps').read())"
    loaded = [line for line in user(sys.executable, "-c", code).stdout.splitlines()
              if "farrow" in line]
    assert loaded and all(str(user.home / "prefix") in line for line in loaded)


@pytest.mark.parametrize("path", [path for path in GRAPHS if path not in WITH_QT], ids=lambda p: p.name)
def test_grc_examples_compile_and_run(user, path):
    user("grcc", "-o", user.home, path)
    script = user.home / (path.stem + ".py")
    assert "farrow." in script.read_text()
    assert "rx_rate" in user(sys.executable, script).stdout


def test_the_timing_example(user):
    printed = user(sys.executable, ROOT / "examples/timing_curves.py", "early_late").stdout
    assert float(printed.split()[4].rstrip(".")) == pytest.approx(1, abs=0.05)


def test_the_comparison(user):
    printed = user(sys.executable, ROOT / "examples/compare_with_pfb.py").stdout
    spurs = [float(part.split()[0]) for part in printed.split("worst spur")[1:]]
    assert len(spurs) == 2 and -100 < min(spurs) <= max(spurs) < -80
    assert (user.home / "spectra.png").read_bytes().startswith(b"\x89PNG")


def test_the_doppler_example(user):
    assert float(user(sys.executable, ROOT / "examples/doppler.py").stdout.split()[4]) < 2e-4


def test_the_real_if_example(user):
    assert float(user(sys.executable, ROOT / "examples/real_if.py").stdout.split()[5]) < 0.012


def test_the_channelizer_example(user):
    lines = user(sys.executable, ROOT / "examples/channelize.py").stdout.splitlines()
    levels = {number: float(line.split()[2]) for number, line in enumerate(lines, 1)}
    assert [number for number, level in levels.items() if level > -70] == [1, 9, 14]


def test_the_burst_example(user):
    assert user(sys.executable, ROOT / "examples/timed_bursts.py").stdout.count("(9, 0.9999") == 1


def test_the_design_example(user):
    assert "39 multipliers" in user(sys.executable, ROOT / "examples/design_filters.py").stdout
    assert design.load(user.home / "filter.json").factor == 2


@pytest.mark.parametrize("method, arguments", [
    ("lowpass", "(farrow.filter_spec(0.4, None, 80, 0.1))"), ("lagrange", "(5)"),
    ("least_squares", "(18, 5, farrow.design.bands("), ("root_raised_cosine", "(18, 5, 0.35)"),
    ("from_taps", "(([1] * 32), 32, 5)"), ("load", "('saved.json')")])
def test_each_method_of_the_grc_design_block(user, method, arguments):
    design.save(design.lagrange(3), user.home / "saved.json")
    text = (ROOT / "examples/designed_filter.grc").read_text()
    (user.home / "one.grc").write_text(text.replace("minimax", f"{method}, path: saved.json"))
    user("grcc", "-o", user.home, "one.grc")
    assert f"design.{method}{arguments}" in (user.home / "designed_filter.py").read_text()
    user(sys.executable, "designed_filter.py")


def test_a_cpp_program_builds_against_the_package(user):
    cmake, program = re.findall(r"```c(?:make|pp)\n(.*?)```",
                                (ROOT / "docs/kernels.md").read_text(), re.DOTALL)
    (user.home / "main.cc").write_text(program)
    (user.home / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.18)\nproject(receiver C CXX)\n"
        "add_executable(receiver main.cc)\n" + cmake)
    user("cmake", "-B", "build", f"-DCMAKE_PREFIX_PATH={user.home / 'prefix'}")
    user("cmake", "--build", "build")
    user("build/receiver")


@pytest.mark.parametrize("channels, count", [(1, 4800), (2, 100_000), (2, 0)])
def test_converting_a_wav_file(user, channels, count):
    def tones(rate, length):
        return 0.9 * np.sin(np.outer(np.arange(length) / rate, [3000, 7000][:channels]))

    soundfile.write(user.home / "in.wav", tones(48000, count), 48000, "PCM_24")
    user(sys.executable, ROOT / "examples/convert_wav.py", "in.wav", "44100")
    y, rate = soundfile.read(user.home / "in_44100.wav", always_2d=True)
    assert (rate, y.shape) == (44100, (np.ceil(count * 147 / 160), channels))
    assert np.abs(y - tones(44100, len(y)))[200:-200].max(initial=0) < 1e-3


@pytest.mark.parametrize("arguments, cause", [
    (["absent.wav", "8000"], "No such file"), (["text.wav", "8000"], "not recognised"),
    (["good.wav", "0"], "rate is 0"), (["good.wav", "8000", "good.wav"], "is the input")])
def test_a_bad_conversion_names_the_cause(user, arguments, cause):
    (user.home / "text.wav").write_text("no sound here " * 9)
    soundfile.write(user.home / "good.wav", np.zeros(10), 48000)
    result = user(sys.executable, ROOT / "examples/convert_wav.py", *arguments, check=False)
    assert result.returncode != 0 and cause in result.stderr and "Traceback" not in result.stderr
    assert soundfile.info(user.home / "good.wav").samplerate == 48000
