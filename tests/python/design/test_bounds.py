# SPDX-License-Identifier: GPL-3.0-or-later
"""Conditions that are inequalities, against SciPy's solvers, and the other options of a design."""
import numpy as np
import pytest
from gnuradio import farrow
from gnuradio.farrow import design
from numpy.polynomial import polynomial
from papers import INF, example_1, gain, reached
from reference import transform
from scipy.optimize import linprog, nnls
from test_optimise import METHODS, WIDE, symmetric_basis


@pytest.mark.parametrize("seed", range(8))
def test_bounds_against_scipy(seed):
    rng = np.random.default_rng(seed)
    segments, degree = 4 + seed, int(rng.integers(2, 5))
    bands = [design.band(0, 0.3, 1), design.band(0.7, 6, 0, 5)]
    times, floor, peak = rng.uniform(0, segments / 2, 12), -rng.uniform(0, 0.05), rng.uniform(0.6,
                                                                                              0.9)
    conditions = [design.value_at(0.01, at_most=peak), design.gain_at(0.5, None, 0.2, 0.3),
                  *(design.condition(lambda h, t=t: h.impulse_response(t), at_least=floor)
                    for t in times)]

    def bounded(h):
        middle = h.frequency_response(0.5).real
        return np.array([h.impulse_response(0.01), middle, -middle, *-h.impulse_response(times)])

    basis, limits = list(symmetric_basis(segments, degree)), np.r_[peak, 0.3, -0.2, [-floor] * 12]
    g = np.transpose([bounded(farrow.poly_filter(unit)) for unit in basis])

    def solved(make, density):
        counts = [round((one.high - one.low) * density) + 1 for one in bands]
        freq = np.concatenate([np.linspace(one.low, one.high, n) for one, n in zip(bands, counts)])
        weight, b = np.repeat([[1, 1], [5, 0]], counts, axis=0).T
        made = make(segments, degree, bands, conditions=conditions)
        assert (bounded(made) <= limits + 1e-9).all()
        return (weight[:, None] * np.transpose([transform(unit, freq).real for unit in basis]), b,
                weight * transform(made.coefficients, freq).real - b)

    a, b, errors = solved(design.minimax, 200)
    t = -np.ones((len(b), 1))
    best = linprog([0] * len(basis) + [1], np.block([[a, t], [-a, t], [g, 0 * t[:len(g)]]]),
                   np.r_[b, -b, limits], bounds=(None, None)).fun
    assert np.abs(errors).max() == pytest.approx(best, rel=0.01)
    # The least squares within bounds are those without, and the dual's own least squares.
    a, b, errors = solved(design.least_squares, 30 * segments)
    free, least = np.linalg.lstsq(a, b, rcond=None)[:2]
    normals = g @ np.linalg.inv(np.linalg.qr(a)[1])
    rows, last = np.vstack([-normals.T, g @ free - limits]), np.eye(len(basis) + 1)[-1]
    residual = rows @ nnls(rows, last)[0] - last
    assert np.sum(errors**2) == pytest.approx(least[0] + np.sum((residual[:-1] / residual[-1])**2),
                                              rel=0.005)


@pytest.mark.parametrize("make", METHODS)
def test_a_bound_that_is_not_reached_changes_nothing_and_bounds_go_with_equalities(make):
    plain = design.measure(make(12, 4, WIDE), WIDE).attenuation_db
    loose = make(12, 4, WIDE, conditions=[design.gain_at(0.5, at_least=-INF, at_most=9)])
    assert design.measure(loose, WIDE).attenuation_db == pytest.approx(plain, abs=0.1)
    made = make(24, 7, WIDE, "interpolating", [
        design.gain_at(0, 1), design.value_at(1, at_most=0),
        *(design.gain_at(f, at_most=1) for f in np.linspace(0, 0.25, 60))])
    assert gain(made, np.linspace(0, 0.25, 60)).max() < 1 + 1e-8 and reached(made, WIDE)[1] > 90


@pytest.mark.parametrize("make", METHODS)
@pytest.mark.parametrize("conditions", [
    [design.gain_at(0.1, at_least=1), design.gain_at(0.1, at_most=0.9)],
    [design.gain_at(0, 1), design.gain_at(0, at_most=0.5)], [design.value_at(9, at_least=0.1)]])
def test_bounds_that_cannot_hold(make, conditions):
    with pytest.raises(ValueError, match="contradict"):
        make(6, 3, WIDE, conditions=conditions)


def test_a_bound_on_a_magnitude_is_refused():
    with pytest.raises(ValueError, match="not linear"):
        design.minimax(8, 3, WIDE, conditions=[
            design.condition(lambda h: abs(h.frequency_response(0.5)), at_least=0.1)])


def test_the_units_of_a_prolonged_filters_conditions():
    made = design.minimax(6, 6, WIDE, stretch=2, conditions=[design.gain_at(0.5, 0.4),
                                                             design.value_at(1, 0.05)])
    assert [made.frequency_response(1), made.impulse_response(0.5)] == pytest.approx([0.4, 0.1])


@pytest.mark.parametrize("keywords",
                         [{}, {"value": 1, "at_most": 2}, {"at_least": 2, "at_most": 1}])
def test_a_condition_has_a_value_or_bounds(keywords):
    with pytest.raises(ValueError, match="at_least"):
        design.condition(len, **keywords)


@pytest.mark.parametrize("make", METHODS)
@pytest.mark.parametrize("segments", [7, 8])
def test_case_iv_alone_leaves_the_value_free(make, segments):
    table = make(segments, 3, WIDE, "smooth_slope").coefficients
    steps = [np.abs(polynomial.polyval(1, one)[:-1] - polynomial.polyval(-1, one)[1:]).max()
             for one in (table, polynomial.polyder(table))]
    assert steps[0] > 1e-6 and steps[1] < 1e-9


@pytest.mark.parametrize("joint", [False, True])
@pytest.mark.parametrize("given", [design.lagrange(5), design.b_spline(3, 9)])
def test_a_given_last_stage_is_kept(given, joint):
    last = given if isinstance(given, farrow.cascade) else farrow.cascade([], given)
    made = design.two_stage([2, 2], [24, 9], bands=example_1(), joint=joint, farrow=given)
    assert farrow.cascade(made.stages[2:], made.filter) == last
    deviation, attenuation = reached(made, example_1())
    assert deviation < 0.01 and attenuation > 60


@pytest.mark.parametrize("size, given, text", [
    ((4, 2), design.lagrange(3), "that of farrow, 4 of degree 3"),
    ((2, 0), farrow.poly_filter([[1, 2]]), "not symmetric")])
def test_a_last_stage_that_does_not_suit(size, given, text):
    with pytest.raises(ValueError, match=text):
        design.two_stage([2], [20], *size, WIDE, farrow=given)


@pytest.mark.slow
def test_the_search_is_as_cheap_as_the_papers_best():
    spec = farrow.filter_spec(0.35, None, 60, 0.1737)  # Example 1
    few, slow = (design.cheapest_cascade(spec, "B", ratio) for ratio in (None, 1.01))
    for made in (few, slow):
        deviation, attenuation = reached(made, example_1(), top=30)
        assert deviation < 0.0101 and attenuation > 59.95
    assert design.measure(few, example_1()).multipliers <= 21
    assert design.measure(slow, example_1(), 1.01).multiplication_rate <= 26 + 3 * 1.01


def test_two_stage_needs_only_a_specification():
    spec = farrow.filter_spec(0.2, None, 50, 0.5)
    got = design.measure(design.two_stage(spec), spec)
    assert got.attenuation_db >= 50 and got.ripple_db <= 0.5
    assert got.multipliers <= design.measure(design.lowpass(spec), spec).multipliers


@pytest.mark.parametrize("spec, case", [((0.4, None, 80, 0.1), ""), ((0.2, None, 100, 0.01), "B"),
                                        ((0.3, 0.5, 60, 0.5), "A")])
def test_the_estimate_for_least_squares(spec, case):
    def meets(segments, degree):
        got = design.measure(design.least_squares(segments, degree, bands), bands)
        return got.attenuation_db >= spec.attenuation_db and got.ripple_db <= spec.ripple_db

    spec = farrow.filter_spec(*spec)
    bands, (segments, degree) = design.bands(spec, case), design.estimate_size(
        spec, case, method="least_squares")
    assert meets(segments + 2, degree + 1) and not meets(segments - 4, degree + 1)
    assert segments >= design.estimate_size(spec, case).segments


def test_a_passband_makes_up_for_a_dac():
    made = design.minimax(16, 5, [design.dac_passband(0.35, 1.5), design.band(0.65, INF, 0)])
    freq = np.linspace(0, 0.35, 50)
    assert np.abs(gain(made, freq) * np.sinc(freq / 1.5) - 1).max() < 1e-3


@pytest.mark.parametrize("bits", [0, 1, 3, 7])
@pytest.mark.parametrize("made", [design.minimax(9, 3, WIDE), design.minimax(8, 4, WIDE),
                                  design.two_stage([2], [14], 4, 2, WIDE, False)])
def test_the_cost_of_a_short_mu_is_that_of_a_stepped_response(made, bits):
    table, steps = getattr(made, "filter", made), 2**bits
    middles = (np.arange(table.segments * steps) + 0.5) / steps - table.segments / 2
    stepped = farrow.cascade([*getattr(made, "stages", []),
                              (steps, table.impulse_response(middles) / steps)], design.lagrange(0))
    spurs = gain(stepped, np.maximum(stepped.factor - np.linspace(0, 1, 999), 0.75))
    deviation, attenuation = reached(stepped, WIDE)
    got = design.measure(made, WIDE, mu_bits=bits)
    assert got.attenuation_db == pytest.approx(min(attenuation, -20 * np.log10(spurs.max())),
                                               abs=0.1)
    assert got.deviation == pytest.approx(deviation, rel=0.05)


def test_multipliers_are_counted_one_way():
    made = design.minimax(12, 4, WIDE)
    assert design.measure(made).multipliers == 34
    assert "34 multipliers" in farrow.kernel.resampler_cc(1, 1.2345678, made).describe()
