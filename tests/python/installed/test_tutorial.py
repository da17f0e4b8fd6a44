# SPDX-License-Identifier: GPL-3.0-or-later
"""The tutorial's steps, with what it says that each will show."""
import re
import sys

import numpy as np
import pytest
import yaml
from manual import ROOT, samples

pytestmark = pytest.mark.slow

# Runs a step, and saves the first seconds of one block's output.
RUN = """
import importlib, os, sys, time
import numpy as np
from gnuradio import blocks
from PyQt5 import Qt
os.environ.update(GR_CONF_AUDIO_AUDIO_MODULE="alsa",
                  GR_CONF_AUDIO_ALSA_DEFAULT_OUTPUT_DEVICE="null")
step, name, dtype, count, *sliders = sys.argv[1:]
application = Qt.QApplication([])
top = getattr(importlib.import_module(step), step)()
for setter, value in zip((top.set_station, top.set_width) if sliders else (), sliders):
    setter(float(value))
size = np.dtype(dtype).itemsize
head, sink = blocks.head(size, int(count)), blocks.file_sink(size, "seen")
sink.set_unbuffered(True)
top.connect(getattr(top, name), head, sink)
top.start()
top.show()
while os.path.getsize("seen") < size * int(count):
    application.processEvents()
    time.sleep(0.05)
os._exit(0)
"""


@pytest.fixture(scope="module")
def follow(user):
    setup, = samples("docs/tutorial.md", "sh", "With an installed gr-farrow")
    # grcc makes the same script as GRC's Execute button does.
    user.shell(setup.replace("/usr/local", str(user.prefix)).replace(
        "gnuradio-companion step1_look.grc", "grcc -o . *.grc").replace(
        "python3 ", f"{sys.executable} "), user.home)
    folder = user.home / "farrow-tutorial"

    def run(step, block, dtype, count, *sliders):
        printed = user(sys.executable, "-c", RUN, step, block, dtype, str(count), *sliders,
                       folder=folder)
        return np.fromfile(folder / "seen", dtype), printed
    return run


def spectrum(x, rate):
    power = np.abs(np.fft.fft(x * np.blackman(len(x)))) ** 2
    return np.fft.fftfreq(len(x), 1 / rate), power


def test_step_1_shows_three_stations(follow):
    freq, power = spectrum(follow("step1_look", "resampler", "c8", 2**20)[0], 1.5e6)
    strong = 145 + freq[power > 1000 * np.median(power)] / 1e6
    assert set(np.round(strong, 2)) == {144.43, 144.8, 145.5}


def test_step_2_gets_the_first_note_and_the_slider_finds_the_beacon(follow):
    freq, power = spectrum(follow("step2_tune", "demodulator", "f4", 12_000)[0], 24000)
    assert abs(freq[power.argmax()]) == pytest.approx(659, abs=3)
    freq, power = spectrum(follow("step2_tune", "tuner", "c8", 12_000, "144.425")[0], 24000)
    assert freq[power.argmax()] == pytest.approx(5000, abs=3)


def test_step_2s_width_shuts_the_beacon_out(follow):
    wide, narrow = (follow("step2_tune", "tuner", "c8", 12_000, "144.425", width)[0]
                    for width in ("12000", "2000"))
    assert narrow.std() < 0.1 * wide.std()


def test_step_3_plays_the_notes_without_the_hiss(follow):
    freq, power = spectrum(follow("step3_listen", "bridge", "f4", 3 * 44100)[0], 44100)
    assert min(abs(abs(freq[power.argmax()]) - pitch) for pitch in (392, 523, 587, 659)) < 4
    assert power[abs(freq) > 4000].sum() < 1e-6 * power.sum()


def test_step_4_prints_what_the_tutorial_says(follow):
    printed = follow("step4_decode", "clock", "f4", 5400)[1]
    promised, = samples("docs/tutorial.md", "text")
    assert re.findall("N0CALL.*", printed)[:3] == promised.splitlines()


@pytest.mark.parametrize("path", sorted((ROOT / "examples/tutorial").glob("*.grc")),
                         ids=lambda path: path.stem)
def test_the_tutorial_gives_each_value_that_a_step_needs(path):
    text = (ROOT / "docs/tutorial.md").read_text().split("\n## With an installed")[0]
    assert path.name in text and f"images/{path.stem}.png" in text
    for block in yaml.safe_load(path.read_text())["blocks"]:
        for key, value in block["parameters"].items():
            if key in ("value", "gain", "center_freq", "passband", "stopband", "output_rate"):
                assert f"`{value}`" in text
