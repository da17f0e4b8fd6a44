# SPDX-License-Identifier: GPL-3.0-or-later
"""Filters from formulas and fits, against SciPy and GNU Radio."""
import numpy as np
import pytest
from flowgraph import run
from gnuradio import farrow
from gnuradio.farrow import design
from gnuradio.filter import firdes, pfb_arb_resampler_ccf
from papers import INF, example_1, gain, reached
from reference import assert_close, noise, response, sum_at, tone
from scipy import interpolate, ndimage, signal, special


@pytest.mark.parametrize("degree", [0, 1, 2, 3, 6, 9])
def test_lagrange_reproduces_polynomials(degree):
    f = design.lagrange(degree)
    p = np.polynomial.Chebyshev(np.random.default_rng(degree).random(degree + 1), [0, 29])
    times = np.linspace(10, 20, 77) + 1e-3
    assert f.symmetric and (f.segments, f.degree) == (degree + 1, degree)
    assert_close(sum_at(p(np.arange(30)), times, f.coefficients, 1), p(times), 1e-12)


@pytest.mark.parametrize("degree", [0, 1, 2, 3, 5])
def test_b_spline(degree):
    f = design.b_spline(degree)
    t = np.linspace(-0.499, 0.499, 50) * (degree + 1)
    knots = np.arange(degree + 2) - (degree + 1) / 2
    assert_close(f.filter.impulse_response(t), interpolate.BSpline.basis_element(knots)(t), 1e-12)
    x = noise(300, kind="ff")
    k = np.arange(200, 600)
    assert_close(farrow.resample(x, 1, np.e, f)[k],
                 ndimage.map_coordinates(x, [k / np.e], order=degree))


def test_l2_farrow_has_the_least_delay_error():
    # Farrow's own problem, as one least-squares fit over frequency and delay.
    segments, degree, passband = 7, 3, 0.3
    nodes, weights = np.polynomial.legendre.leggauss(24)
    freq, s = np.meshgrid(passband * nodes, nodes)
    t = np.arange(segments)[:, None] + (s.ravel() + 1 - segments) / 2
    root = np.sqrt(np.outer(weights, weights).ravel())
    a = np.concatenate([s.ravel() ** m * tone(-freq.ravel(), t) for m in range(degree + 1)]) * root
    best = np.linalg.lstsq(a.T, root, rcond=None)[0].real.reshape(degree + 1, segments)
    assert_close(design.l2_farrow(segments, degree, passband).coefficients, best, 1e-8)


def test_parabolic():
    x, mu, a = np.array([3.0, -1, 4, 1.5]), 0.3, 0.43
    bend = a * mu * (mu - 1)
    expected = (1 - mu) * x[1] + mu * x[2] + bend * (x[0] - x[1] - x[2] + x[3])
    assert sum_at(x, [1 + mu], design.parabolic(a).coefficients, 1) == pytest.approx(expected)


def test_windowed_sinc():
    t = np.linspace(-5.999, 5.999, 500)
    expected = 0.9 * np.sinc(0.9 * t) * special.i0(7 * np.sqrt(1 - (t / 6) ** 2)) / special.i0(7)
    assert_close(design.windowed_sinc(12, 9, 0.45, 7).impulse_response(t), expected, 1e-8)


@pytest.mark.parametrize("rolloff", [0.1, 0.25, 0.35, 1])
def test_root_raised_cosine(rolloff):
    f = design.root_raised_cosine(120, 8, rolloff)
    taps = np.array(firdes.root_raised_cosine(7, 7, 1, rolloff * 0.9999, 7 * 118 + 1))
    assert_close(f.impulse_response(np.arange(-7 * 59, 7 * 59 + 1) / 7), taps, 2e-3)
    assert np.allclose(np.abs(f.frequency_response([0, 0.5])) ** 2, [1, 0.5], atol=0.01)


@pytest.mark.parametrize("taps, edge", [
    (32 * signal.firwin(256, 0.4, window=("kaiser", 5.9), fs=32), 0.65),
    (32 * signal.remez(256, [0, 0.2, 0.6, 16], [1, 0], weight=[1, 2], fs=32), 0.6)])
def test_a_60_db_prototype_keeps_its_artefacts_down(taps, edge):
    freq, levels = signal.freqz(taps / 32, worN=1 << 15, fs=32)
    assert 60 < -20 * np.log10(np.abs(levels[freq >= edge]).max()) < 61.5
    f = design.from_taps(taps, 32, 4)
    assert (f.segments, f.degree, f.symmetric) == (8, 4, True)
    assert reached(f, [design.band(edge, INF, 0)], top=20)[1] >= 60
    assert np.abs(gain(f, freq[freq < edge]) - np.abs(levels[freq < edge])).max() < 0.006
    error = np.abs(response(f.coefficients, (np.arange(256) - 127.5) / 32) - taps).max()
    assert design.fit_error(f, taps, 32) == pytest.approx(error / taps.max(), rel=1e-4)


def test_a_cutoff_of_one_half_takes_degree_5_for_its_transition_band():
    taps = 32 * signal.firwin(256, 0.5, window=("kaiser", 5.9), fs=32)
    assert reached(design.from_taps(taps, 32, 4), design.stopbands("C", 0.25))[1] > 58.5
    assert reached(design.from_taps(taps, 32, 5), design.stopbands("C", 0.25))[1] > 60


@pytest.mark.parametrize("count", [640, 641, 653])
def test_the_taps_of_pfb_arb_resampler_carry_over(count):
    taps = 32 * signal.firwin(count, 0.45, window=("kaiser", 9), fs=32)
    f = design.from_taps(taps, 32, 6)
    assert f.symmetric and design.fit_error(f, taps, 32) < 1e-4
    for freq in [0.05, 0.4, 0.47]:
        x = tone(freq, np.arange(1000))
        theirs = run(pfb_arb_resampler_ccf(1.3, taps, 32), x).data
        assert np.abs(farrow.resample(x, 1, 1.3, f)[200:800]).mean() == (
            pytest.approx(np.abs(theirs[200:800]).mean(), abs=1e-3))


def test_conversions_there_and_back():
    c = np.random.default_rng(0).standard_normal((5, 3))
    f = farrow.poly_filter(c)
    in_mu = design.to_mu_powers(f)
    assert np.polyval(in_mu[::-1, 2], 0.2) == pytest.approx(f.impulse_response(0.7))
    assert_close(design.from_mu_powers(in_mu).coefficients, c, 1e-13)
    taps = design.to_taps(f, 16)
    assert_close(taps, response(c, (np.arange(48) - 23.5) / 16), 1e-13)
    assert_close(design.from_taps(taps, 16, 4).coefficients, c, 1e-11)
    assert design.to_taps(farrow.poly_filter([[1, 1]], stretch=3), 4).sum() == pytest.approx(8)


def test_measure():
    f = design.minimax(10, 4, example_1())
    got = design.measure(f, example_1(), ratio=3)
    deviation, attenuation = reached(f, example_1())
    assert got.deviation == pytest.approx(deviation, rel=0.005)
    assert got.ripple_db == pytest.approx(40 * np.arctanh(deviation) / np.log(10), rel=0.01)
    assert got.attenuation_db == pytest.approx(attenuation, abs=0.05)
    assert (got.multipliers, got.multiplication_rate) == (29, 25 + 4 * 3)  # as published
    two = design.measure(design.two_stage([2], [20], 4, 3, example_1(), joint=False), ratio=5)
    assert (two.multipliers, two.multiplication_rate) == (21, 26 + 3 * 5)
    assert np.isnan(design.measure(f, example_1()[:1]).attenuation_db)


@pytest.mark.parametrize("phases, degree", [(1, 0), (2, 1), (2, 5), (3, 2), (4, 3), (4, 4), (8, 7)])
@pytest.mark.parametrize("symbols", [6, 11])
def test_a_filter_passes_through_taps_where_its_degree_allows(phases, degree, symbols):
    rng = np.random.default_rng(phases)
    taps, x = rng.standard_normal(symbols * phases // 2 * 2 + 1), rng.standard_normal(200)
    made = design.from_taps(taps, phases, degree)
    assert made.degree == degree and design.fit_error(made, taps, phases) < 1e-8
    expected = signal.upfirdn(taps, x, phases)[len(taps) // 2:][:150 * phases]
    assert np.abs(farrow.resample(x, 1, phases, made)[:150 * phases] - expected).max() < 1e-3
