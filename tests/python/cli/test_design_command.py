# SPDX-License-Identifier: GPL-3.0-or-later
from pathlib import Path

import numpy as np
import pytest
from command import assert_matches, gr_farrow, resample, tones
from gnuradio import farrow
from gnuradio.farrow import design


def test_it_designs_measures_plots_and_exports(capsys):
    assert gr_farrow("design --passband 0.3 --attenuation 70 -o f.json --plot f.png --header f.h "
                     "--bits 12 --name mine") == 0
    printed = capsys.readouterr().out
    reached = design.measure(design.load("f.json"), farrow.filter_spec(0.3, None, 70))
    assert reached.attenuation_db >= 70 and f"{reached}\nMeets" in printed
    assert "Rounding takes" in printed and "mine" in Path("f.h").read_text()
    assert Path("f.png").read_bytes().startswith(b"\x89PNG")
    assert gr_farrow("design --load f.json") == 0
    assert "Misses" in capsys.readouterr().out


@pytest.mark.parametrize("options, make", [
    ("--method lagrange --degree 3", lambda: design.lagrange(3)),
    ("--method windowed_sinc --segments 8 --degree 3", lambda: design.windowed_sinc(8, 3)),
    ("--method root_raised_cosine --segments 8 --degree 3 --rolloff 0.5",
     lambda: design.root_raised_cosine(8, 3, 0.5)),
    ("--segments 6 --degree 2 --constraint continuous",
     lambda: design.minimax(6, 2, design.bands(farrow.filter_spec()), "continuous")),
    ("--method least_squares --segments 6 --degree 2",
     lambda: design.least_squares(6, 2, design.bands(farrow.filter_spec())))])
def test_each_method(options, make):
    assert gr_farrow(f"design {options} -o f.csv") == 0
    assert np.array_equal(design.load("f.csv").coefficients, make().coefficients)


def test_a_b_spline_is_saved_with_its_prefilter():
    assert gr_farrow("design --method b_spline --degree 3 -o f.json") == 0
    freq = np.linspace(0, 2, 9)
    assert np.array_equal(design.load("f.json").frequency_response(freq),
                          design.b_spline(3).frequency_response(freq))


def test_a_saved_filter_stops_aliases_when_it_lowers_the_rate():
    assert gr_farrow("design --passband 0.35 --attenuation 60 -o f.json") == 0
    tones(48000, 24000, 2).sum(axis=1).astype("f4").tofile("in.f32")  # 477 and 1114 Hz
    resample("in.f32 out.f32 --input-rate 48k --rate 1.6k --filter f.json")
    assert_matches(np.fromfile("out.f32", "f4"), tones(1600, 800)[:, 0], 6e-3)


@pytest.mark.parametrize("edges", ["--passband 2.4k --stopband 3200", "--passband 0.3 "
                                   "--stopband 3.2kHz", "--passband 2400Hz --stopband 0.4"])
def test_edges_in_hz(edges):
    assert gr_farrow(f"design --rate 8k {edges} -o f.json") == 0
    assert design.load("f.json") == design.lowpass(farrow.filter_spec(0.3, 0.4))
    t = np.arange(12_000) / 24000
    (np.sin(2 * np.pi * 2400 * t) + np.sin(2 * np.pi * 3200 * t)).astype("f4").tofile("in.f32")
    resample(f"in.f32 out.f32 --input-rate 24k --rate 8k {edges}")
    assert_matches(np.fromfile("out.f32", "f4"), np.sin(2 * np.pi * 2400 * t[::3]))


@pytest.mark.parametrize("line, message", [
    ("design --passband 3k", "needs --rate"), ("design --passband 0.4Hz", "1 or more"),
    ("resample in.f32 out.f32 --input-rate 24k --rate 8k --passband 5k", "under 4000 Hz")])
def test_bad_edges_in_hz(line, message, capsys):
    Path("in.f32").write_bytes(bytes(400))
    assert gr_farrow(line) != 0
    assert message in capsys.readouterr().err and not Path("out.f32").exists()


def test_edges_filter_a_file_whose_rate_stays():
    t = np.arange(4000) / 48000
    (np.sin(2 * np.pi * 1000 * t) + np.sin(2 * np.pi * 6000 * t)).astype("f4").tofile("in.f32")
    resample("in.f32 out.f32 --input-rate 48k --rate 48k --passband 3k --stopband 5k")
    assert_matches(np.fromfile("out.f32", "f4"), np.sin(2 * np.pi * 1000 * t))
