# SPDX-License-Identifier: GPL-3.0-or-later
"""The papers' tables, against values from an independent linear program."""
import re
import runpy
from pathlib import Path

import numpy as np
import pytest
from gnuradio import farrow
from gnuradio.farrow import design
from papers import INF, example_1, example_2, gain, reached
from scipy import signal

ROOT = Path(__file__).parents[3]
SCRIPT = runpy.run_path(str(ROOT / "examples" / "reproduce_papers.py"))


def with_deviation(make, segments, degree, example, deviation):
    """The design whose stopband weight leaves the passband with just that deviation."""
    low, high = 1, 1000
    for _ in range(12):
        weight = np.sqrt(low * high)
        found = make(segments, degree, example(weight))
        too_much = design.measure(found, example()).deviation > deviation
        low, high = (low, weight) if too_much else (weight, high)
    return found


@pytest.mark.parametrize("example, segments, degree, deviation, attenuation", [
    (example_1, 10, 4, 0.01, 67.2), (example_2, 22, 5, 0.001, 87.4)])
def test_minimax(example, segments, degree, deviation, attenuation):
    f = with_deviation(design.minimax, segments, degree, example, deviation)
    assert reached(f, example()) == (pytest.approx(deviation, rel=0.01),
                                     pytest.approx(attenuation, abs=0.3))


@pytest.mark.parametrize("bands, segments, degree, deviation, attenuation", [
    (example_1(18), 12, 4, 0.01, 65.9), (example_2(8.6), 24, 7, 0.001, 79.9)])
def test_least_squares(bands, segments, degree, deviation, attenuation):
    assert reached(design.least_squares(segments, degree, bands), bands) == (
        pytest.approx(deviation, rel=0.15), pytest.approx(attenuation, abs=1.5))


def reach_of(row):
    """How far above the paper's figure ours may lie, in dB. docs/papers.md has each reason."""
    if row.method == "Joint":
        return -3.2 if row.lengths == [39] else -0.5, 5.5
    if row.factors:
        return -0.5, 0.5 if row.method == "Minimax" and len(row.factors) == 1 else 4.2
    known = {"L2": (-3, 2), "L2 Farrow": (-7.6, -7.2), "B-spline": (-0.55, 0.5)}
    return known.get(row.method, (-0.5, 0.5))


@pytest.mark.parametrize("row", SCRIPT["ROWS"], ids=lambda row: "-".join(map(str, row[:4])))
def test_each_row_of_tables_4_and_5(row):
    made, bands = SCRIPT["designed"](row), [example_1(), example_2()][row.example - 1]
    deviation, attenuation = reached(made, bands, top=30 if row.factors else 10)
    low, high = reach_of(row)
    assert low <= attenuation - row.paper[0] <= high
    if (row.method, row.factors) != ("L2 Farrow", []):
        assert deviation < 1.15 * row.paper[1]  # it gives one digit
    if (row.method, row.factors) != ("B-spline", []):
        assert design.measure(made, bands).multipliers == row.paper[2]


@pytest.mark.parametrize("row", [row for row in SCRIPT["ROWS"] if row.factors == [2]
                                 and row.method in ("Lagrange", "B-spline", "L2 Farrow")])
def test_a_plain_remez_stage_gives_the_papers_own_figure(row):
    def make(_segments, _degree, bands):
        edge, last = bands[0].high, SCRIPT["last_stage"](row)
        taps = signal.remez(row.lengths[0], [0, edge / 2, (1 - edge) / 2, 0.5], [1, 0],
                            weight=[1, bands[1].weight])
        return farrow.cascade([(2, taps), *getattr(last, "stages", [])],
                              getattr(last, "filter", last))

    example = [example_1, example_2][row.example - 1]
    made = with_deviation(make, 0, 0, example, row.paper[1])
    assert reached(made, example())[1] == pytest.approx(row.paper[0], abs=0.6)


def test_the_b_splines_of_11_taps_that_the_paper_counts():
    for made, bands, deviation, multipliers in [(design.b_spline(11, 11, 0.35), example_1(), 0.0085,
                                                 89),
                                                (design.b_spline(23, 11, 0.4), example_2(), 0.31,
                                                 317)]:
        assert reached(made, bands)[0] == pytest.approx(deviation, rel=0.05)
        assert design.measure(made, bands).multipliers == multipliers


@pytest.mark.parametrize("center, degree, taylor, added", [(0.75, 7, 49.7, 10), (2, 19, 63.8, 11)])
def test_the_modulated_examples(center, degree, taylor, added):
    plain, made_up = (reached(SCRIPT["modulated"](center, degree, "taylor", makes_up),
                              SCRIPT["around"](center)) for makes_up in (False, True))
    assert plain[1] == pytest.approx(taylor, abs=0.5) and made_up[0] < 0.1 and made_up[1] > 60
    assert design.modulator_multipliers(center, degree) == added


@pytest.mark.parametrize("center, parts", [(1, 1), (1.5, 1), (0.75, 2), (1.25, 2)])
def test_a_special_centres_multipliers_follow_from_its_carrier(center, parts):
    """Horner's rule takes one fewer than its terms. Each part also scales an output."""
    carrier = design.modulate(farrow.poly_filter([np.ones(8)]), center, 9, "taylor").coefficients
    assert np.ptp(np.abs(carrier), axis=1).max() < 1e-9  # every segment has the same, but for signs
    powers = np.flatnonzero(np.abs(carrier[:, 0]) > 1e-9)
    assert len(set(powers % 2)) == parts
    assert design.modulator_multipliers(center, 9) == len(powers) + (powers % 2).max() + 1
    with pytest.raises(ValueError, match="multiple of 0.25"):
        design.modulator_multipliers(center + 0.1, 9)


@pytest.mark.parametrize("phases, degree", [(158, 0), (9, 1), (32, 0), (32, 1)])
def test_harris_bounds(phases, degree):
    tone, spur = gain(SCRIPT["between_phases"](phases, degree), np.array([0.5, phases - 0.5]))
    assert spur / tone == pytest.approx((2 * phases - 1.0)**-(degree + 1), rel=1e-3)


def test_the_16_channel_bank():
    taps = design.to_taps(design.reconstruction_prototype(8, 5), 16)
    response = np.abs(np.fft.rfft(taps, 4096)) / taps.sum()
    assert len(taps) <= 129 and response[256:].max() < 1e-3
    assert np.abs(response[:257]**2 + response[256::-1]**2 - 1).max() < 1e-3


@pytest.mark.slow
def test_the_manual_has_the_scripts_tables(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    SCRIPT["main"]()
    manual = (ROOT / "docs" / "papers.md").read_text().splitlines()
    for table in capsys.readouterr().out.split("\n\n")[1::2]:
        first = manual.index(table.splitlines()[0])
        for printed, written in zip(table.splitlines(), manual[first:]):
            ours, its = ([float(word) for word in re.findall(r"\d[\d.e-]*", line)]
                         for line in (printed, written))
            assert ours == pytest.approx(its, rel=0.06 if "Joint" in printed else 0.02, abs=1e-4)
    assert len(list(tmp_path.glob("*.png"))) == 7


@pytest.mark.parametrize("case, segments, deviation, attenuation, published", [
    ("A", 18, 0.1077, 59.3, (18, 4)), ("B", 10, 0.0863, 61.2, (10, 5)),
    ("C", 10, 0.0868, 61.2, (8, 4))])
def test_the_stopband_cases(case, segments, deviation, attenuation, published):
    bands = [design.band(0, 0.4, 1, 1), *design.stopbands(case, 0.4, 100)]
    assert reached(design.minimax(segments, 4, bands), bands) == (
        pytest.approx(deviation, rel=0.01), pytest.approx(attenuation, abs=0.3))
    spec = farrow.filter_spec(0.4, None, 60, -40 * np.log10(0.9))
    assert design.estimate_size(spec, case, published=True) == published


@pytest.mark.parametrize("segments, degree, attenuation", [
    (14, 4, 59.2), (18, 4, 65.5), (18, 5, 85.4), (22, 6, 105.6), (24, 7, 120.9)])
def test_sizes_at_a_tenth_of_a_decibel(segments, degree, attenuation):
    deviation = np.tanh(0.1 * np.log(10) / 40)
    bands = example_2(deviation * 10 ** (attenuation / 20))
    assert reached(design.minimax(segments, degree, bands), bands) == (
        pytest.approx(deviation, rel=0.035), pytest.approx(attenuation, abs=0.3))


@pytest.mark.parametrize("deviation, attenuation", [(0.01, 62.5), (0.03, 72.1)])
def test_the_bandpass_prototype(deviation, attenuation):
    bands = [design.band(0, 0.3, 1, 1 / deviation),
             design.band(0.5, INF, 0, 10 ** (attenuation / 20))]
    assert reached(design.minimax(14, 4, bands), bands) == (
        pytest.approx(deviation, rel=0.035), pytest.approx(attenuation, abs=0.3))


def test_harris_table(tmp_path):
    rows = [[-0.0596, 0.1865, -0.0744, -0.0291, -0.0079], [0.1732, -0.5170, 0.1845, 0.1171, 0.0155],
            [-0.2643, 1.0740, -0.4190, -0.3206, -0.0266], [0.1408, -1.3808, 1.2717, 0.9230, 0.0426],
            [0.1408, 0.8350, -1.9481, -0.0116, 0.9990], [-0.2643, -0.0497, 1.2137, -0.9299, 0.0131],
            [0.1732, -0.1540, -0.3431, 0.3514, -0.0155], [-0.0596, 0.0445, 0.1320, -0.1351, 0.0112]]
    path = tmp_path / "table.txt"
    np.savetxt(path, rows, "%.4f", "\t", header="X^4\tX^3\tX^2\tX^1\tX^0\n---\t---", comments="")
    with pytest.raises(ValueError, match="whether X is mu"):
        design.load(path)
    f = design.load(path, variable="mu")
    assert f == design.from_mu_powers(np.transpose(rows)[::-1]) and not f.symmetric
    assert f.impulse_response(-1.7) == pytest.approx(np.polyval(rows[2], 0.3))
    assert abs(f.frequency_response(0)) == pytest.approx(1.025, abs=5e-4)
    stopband = [design.band(0.7, INF, 0)]
    assert design.measure(f, stopband).attenuation_db == pytest.approx(50.1, abs=0.1)
    assert reached(f, stopband)[1] == pytest.approx(50.1, abs=0.1)
