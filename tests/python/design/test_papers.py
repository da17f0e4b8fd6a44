# SPDX-License-Identifier: GPL-3.0-or-later
"""The papers' tables, against values from an independent linear program."""
import numpy as np
import pytest
from gnuradio import farrow
from gnuradio.farrow import design
from papers import INF, example_1, example_2, reached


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


def test_lagrange():
    f = design.lagrange(41)
    deviation, attenuation = reached(f, example_1())
    assert (f.segments, round(deviation, 3)) == (42, 0.001)
    assert attenuation == pytest.approx(61.8, abs=0.3)


def test_b_spline():
    deviation, attenuation = reached(design.b_spline(11, 11, 0.35), example_1())
    assert deviation <= 0.01 and attenuation == pytest.approx(64.5, abs=0.3)


@pytest.mark.parametrize("example, joint, factors, lengths, segments, degree, multipliers", [
    (1, False, [2], [20], 4, 3, 21), (1, True, [2], [19], 4, 3, 21),
    (2, False, [2], [41], 8, 4, 45), (2, True, [2], [39], 6, 4, 39),
    (2, True, [2, 2], [40, 7], 4, 3, 35), (2, True, [2, 3], [40, 11], 4, 2, 34)])
@pytest.mark.slow
def test_two_stage(example, joint, factors, lengths, segments, degree, multipliers):
    bands, limits = [(example_1(), (0.01, 60)), (example_2(), (0.001, 80))][example - 1]
    f = design.two_stage(factors, lengths, segments, degree, bands, joint)
    deviation, attenuation = reached(f, bands, top=30)
    assert deviation <= limits[0] and attenuation >= limits[1]
    assert design.measure(f, bands).multipliers <= multipliers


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
