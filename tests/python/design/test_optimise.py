# SPDX-License-Identifier: GPL-3.0-or-later
import os
import pickle
import re
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from gnuradio import farrow
from gnuradio.farrow import design
from numpy.polynomial import polynomial
from papers import INF, example_2, gain, reached
from reference import transform
from scipy.optimize import linprog

METHODS = [design.minimax, design.least_squares]
WIDE = [design.band(0, 0.25, 1, 1), design.band(0.75, INF, 0, 10)]


def symmetric_basis(segments, degree):
    for m in range(degree + 1):
        for j in range((segments + 1 - m % 2) // 2):
            unit = np.zeros((degree + 1, segments))
            unit[m, j], unit[m, segments - 1 - j] = 1, (-1) ** m
            yield unit


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.slow
def test_against_scipy_on_random_bands(seed):
    rng = np.random.default_rng(seed)
    segments, degree = 4 + seed, int(rng.integers(1, 5))
    edges = np.cumsum(rng.uniform(0.15, 0.4, 6)) - 0.15
    gains, weights = rng.uniform(-1, 1, 3), rng.uniform(1, 9, 3)
    bands = [design.band(*edges[2 * i:2 * i + 2], gains[i], weights[i]) for i in range(3)]
    bands.append(design.band(edges[-1] + 0.2, 6, 0, 2))
    basis = list(symmetric_basis(segments, degree))

    def problem(density):
        counts = [round((b.high - b.low) * density) + 1 for b in bands]
        freq = np.concatenate([np.linspace(b.low, b.high, n) for b, n in zip(bands, counts)])
        weight, wanted = np.repeat([(b.weight, b.gain) for b in bands], counts, axis=0).T
        a = weight[:, None] * np.transpose([transform(unit, freq).real for unit in basis])
        b = weight * wanted
        return a, b, lambda f: weight * transform(f.coefficients, freq).real - b

    a, b, errors = problem(400)
    t = -np.ones((len(b), 1))
    best = linprog([0] * len(basis) + [1], np.block([[a, t], [-a, t]]), np.concatenate([b, -b]),
                   bounds=(None, None)).fun
    worst = np.abs(errors(design.minimax(segments, degree, bands))).max()
    assert worst == pytest.approx(best, rel=0.01)
    a, b, errors = problem(30 * segments)
    squares = np.sum(errors(design.least_squares(segments, degree, bands)) ** 2)
    assert squares == pytest.approx(np.linalg.lstsq(a, b, rcond=None)[1][0], rel=0.002)


@pytest.mark.parametrize("make", METHODS)
@pytest.mark.parametrize("segments, degree", [(8, 4), (7, 4), (20, 7), (2, 3)])
def test_the_constraints_hold(make, segments, degree):
    def jumps(c):
        return polynomial.polyval(1, c)[:-1] - polynomial.polyval(-1, c)[1:]

    free, continuous, smooth, through = (make(segments, degree, WIDE, name) for name in
                                         ["none", "continuous", "smooth", "interpolating"])
    assert free.symmetric and np.abs(jumps(polynomial.polyder(free.coefficients))).max() > 1e-9
    assert np.abs(jumps(continuous.coefficients)).max() < 1e-9
    assert np.abs(jumps(smooth.coefficients)).max() < 1e-9
    assert np.abs(jumps(polynomial.polyder(smooth.coefficients))).max() < 1e-9
    k = np.arange(-segments, segments + 1)
    for side in (-1e-13, 1e-13):
        assert np.abs(through.impulse_response(k + side) - (k == 0)).max() < 1e-9
    assert reached(smooth, WIDE)[1] > min(reached(free, WIDE)[1] - 20, 120)


@pytest.mark.parametrize("make", METHODS)
def test_conditions_of_ones_own(make):
    conditions = [design.gain_at(0, 1), design.gain_at(1.3, 0), design.gain_at(0, 1),
                  design.value_at(0.25, 0.88), design.condition(lambda f: f.coefficients[3, 0], 0)]
    f = make(9, 4, WIDE, "continuous", conditions)
    assert np.abs(transform(f.coefficients, [0, 1.3]) - [1, 0]).max() < 1e-9
    assert abs(f.impulse_response(0.25) - 0.88) < 1e-9 and abs(f.coefficients[3, 0]) < 1e-9
    assert reached(f, WIDE)[1] > 50


def test_conditions_that_leave_nothing_free():
    assert np.allclose(design.minimax(2, 1, WIDE, "interpolating").coefficients,
                       design.lagrange(1).coefficients)


@pytest.mark.parametrize("make", METHODS)
def test_gain_and_weight_as_functions(make):
    bands = [design.band(0, 0.3, lambda f: 1 / np.sinc(f) ** 3, 1),
             design.band(0.7, INF, 0, lambda f: min(f, 2) ** 4)]
    f = make(20, 7, bands)
    freq = np.linspace(0, 0.3, 99)
    assert np.abs(gain(f, freq) * np.sinc(freq) ** 3 - 1).max() < 2e-4
    assert gain(f, np.linspace(2, 6, 999)).max() < gain(f, np.linspace(0.7, 0.8, 99)).max() / 8


@pytest.mark.parametrize("stretch", [2, 3])
def test_prolonged_filters(stretch):
    spec = farrow.filter_spec(0.3, 0.6, 70, 0.1)
    f, plain = design.lowpass(spec, stretch=stretch), design.lowpass(spec)
    deviation, attenuation = reached(f, design.bands(spec), top=6)
    assert f.stretch == stretch and f.segments < plain.segments and f.degree > plain.degree
    assert deviation < 0.00575 and attenuation >= 70
    x = np.arange(1.0, 50) ** 2
    through = design.minimax(6, 7, WIDE, "interpolating", stretch=stretch)
    assert np.allclose(farrow.resample(x, 1, 3, through)[::3], x, atol=2e-3)


@pytest.mark.parametrize("case", "ABC")
def test_lowpass_by_case_is_the_cheapest(case):
    spec = farrow.filter_spec(0.3, None, 66, 0.05)
    bands = design.bands(spec, case)
    f = design.lowpass(spec, case)

    def meets(candidate):
        deviation, attenuation = reached(candidate, bands)
        return deviation <= 0.98 / bands[0].weight and attenuation >= 66.2

    deviation, attenuation = reached(f, bands)
    assert deviation <= 1 / bands[0].weight and attenuation >= 66
    for degree in range(2, 7):
        shorter = 2 * ((f.segments // 2 * (f.degree + 1) - 1) // (degree + 1))
        assert not meets(design.minimax(shorter, degree, bands))


def test_the_estimate_on_fresh_specifications():
    rng = np.random.default_rng(12345)
    hits = []
    for case in "ABC" * 10:
        spec = farrow.filter_spec(rng.uniform(0.05, 0.33), None, rng.uniform(40, 100),
                                  10 ** rng.uniform(-2, 0))
        f, size = design.lowpass(spec, case), design.estimate_size(spec, case)
        hits.append(abs(size.segments - f.segments) <= 2 and abs(size.degree - f.degree) <= 1)
    assert np.mean(hits) >= 0.9


def test_the_estimate_for_cascades():
    spec = farrow.filter_spec(0.4, None, 80, 0.0174)
    for factor, (segments, degree) in [(2, (6, 4)), (4, (4, 3)), (6, (4, 2))]:  # as published
        size = design.estimate_size(spec, factor=factor)
        assert abs(size.segments - segments) <= 2 and abs(size.degree - degree) <= 1


def test_designs_reach_130_db():
    bands = example_2(1000)
    assert reached(design.minimax(32, 8, bands), bands)[1] > 130


@pytest.mark.slow
def test_a_filter_far_larger_than_its_bands_need():
    assert reached(design.minimax(40, 9, WIDE), WIDE)[1] > 150
    one_band = [design.band(0, 0.1, 1)]
    assert reached(design.minimax(30, 6, one_band), one_band)[0] < 1e-8


def test_threads_get_what_one_would():
    def make(segments):
        return design.minimax(segments, 4, [design.band(0, 0.3, lambda f: 1 + f), WIDE[1]])

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(make, range(6, 18))) == list(map(make, range(6, 18)))


@pytest.mark.slow
def test_progress_and_ctrl_c(capfd):
    design.minimax(10, 4, WIDE)
    assert capfd.readouterr() == ("", "")
    design.minimax(10, 4, WIDE, progress=True)
    assert "Designing" in capfd.readouterr().err

    reports = []

    def interrupt(error, bound):
        reports.append((error, bound))
        if len(reports) == 1:
            threading.Timer(0.01, os.kill, [os.getpid(), signal.SIGINT]).start()

    with pytest.raises(KeyboardInterrupt):
        design.minimax(100, 7, [design.band(0, 0.48, 1), design.band(0.52, INF, 0)],
                       progress=interrupt)
    assert reports[0][0] > reports[0][1]
    assert reached(design.minimax(10, 4, WIDE), WIDE)[1] > 70


def test_bands_are_values():
    copy = pickle.loads(pickle.dumps(WIDE[1]))
    assert repr(copy) == "band(0.75, inf, 0.0, 10.0)"


@pytest.mark.parametrize("call, text", [
    (lambda: design.band(0.3, 0.3, 1, 1), "high is 0.3, but must be above low"),
    (lambda: design.band(-1, 0.3, 1, 1), "low is -1"),
    (lambda: design.band(0, np.nan, 1, 1), "high is nan"),
    (lambda: design.band(0, 1, np.inf, 1), "gain is inf"),
    (lambda: design.band(0, 1, 1, 0), "weight is 0, but must be positive"),
    (lambda: design.minimax(8, 3, []), "bands is empty"),
    (lambda: design.minimax(8, 3, [*WIDE, design.band(0.2, 0.3, 0)]), "0 to 0.25 and 0.2 to 0.3"),
    (lambda: design.minimax(8, 3, [design.band(0, 1, 1, lambda f: -f)]), "weight(0) is -0"),
    (lambda: design.minimax(8, 3, [design.band(0, 1e5, 1)]), "total width"),
    (lambda: design.minimax(0, 3, WIDE), "segments is 0, but must be a whole number from 1 to 128"),
    (lambda: design.least_squares(8, 21, WIDE), "degree is 21"),
    (lambda: design.minimax(128, 12, WIDE), "distinct coefficients is 832"),
    (lambda: design.minimax(8, 3, WIDE, "flat"), "constraint is 'flat'"),
    (lambda: design.minimax(8, 0, WIDE, "interpolating"), "possible for a symmetric filter"),
    (lambda: design.minimax(8, 3, WIDE, conditions=[design.gain_at(0, g) for g in (1, 2)]),
     "the 2 conditions contradict"),
    (lambda: design.minimax(8, 3, WIDE, conditions=[
        design.condition(lambda f: f.impulse_response(0.1) ** 2, 0.5)]), "not linear"),
    (lambda: design.minimax(8, 3, [design.band(0, 1, lambda f: 1j)]), "must return a real number"),
    (lambda: design.stopbands("D", 0.3), "case is 'D'"),
    (lambda: design.two_stage([2, 2], [9], 4, 3, WIDE), "lengths is 1 long"),
    (lambda: design.two_stage([0], [9], 4, 3, WIDE), "factor is 0"),
    (lambda: design.lagrange(-1), "degree is -1"),
    (lambda: design.b_spline(3, 4), "prefilter_length is 4"),
    (lambda: design.from_taps([], 8, 3), "taps is empty"),
    (lambda: design.from_taps([1, np.nan], 8, 3), "taps[1] is nan"),
    (lambda: design.root_raised_cosine(8, 3, 1.1), "rolloff is 1.1"),
    (lambda: design.measure("filter.json"), "filter is of type str")])
def test_errors(call, text, capfd):
    with pytest.raises(ValueError, match=re.escape(text)):
        call()
    assert capfd.readouterr() == ("", "")
