# SPDX-License-Identifier: GPL-3.0-or-later
"""Derivatives, as a stream and at any instants."""
import numpy as np
import pytest
from flowgraph import run
from gnuradio import farrow
from gnuradio.farrow import design
from numpy.polynomial import Polynomial
from reference import tone, whole


@pytest.mark.parametrize("order, error", [(1, 0.02), (2, 0.003), (3, 0.01), (4, 0.05)])
def test_those_of_a_tone(every_back_end, order, error):
    n, delays = np.arange(300), np.linspace(-1, 2, 300)
    for freq in np.linspace(0, 0.4, 9):
        x, kernel = tone(freq, n), farrow.kernel.delay_cc(0.37, 2, derivative=order)
        moving = np.r_[kernel.process(x, delays), kernel.flush()]
        steady = whole(farrow.kernel.delay_cc(0.37, 2, derivative=order), x)
        for y, times in [(steady, n - 0.37), (moving, n - delays),
                         (farrow.interpolate(x, n / 1.3, derivative=order), n / 1.3)]:
            assert np.abs(y - (2j * np.pi * freq)**order * tone(freq, times))[40:-40].max() < error


@pytest.mark.parametrize("order", range(5))
def test_lagranges_are_exact_for_a_polynomial(order):
    curve, n = Polynomial([0.3, -1, 0.5, 0.2, -0.1]), np.arange(-12, 13) / 8
    y = run(farrow.delay_ff(1.25, 2, design.lagrange(5), derivative=order), curve(n)).data
    assert np.abs(y - curve.deriv(order)(n - 1.25 / 8) / 8**order)[6:-6].max() < 5e-6


def test_an_order_past_the_filters_degree_is_refused():
    with pytest.raises(ValueError, match="at most the filter's degree, 1"):
        farrow.delay_ff(0, 1, design.lagrange(1), derivative=2)


@pytest.mark.parametrize("spec", [(0.2,), (0.02,), (0.1, None, 40, 1), (0.01, 0.02)])
def test_a_narrow_passband_is_no_worse(spec):
    times = np.linspace(600, 602, 41)
    for order, error in [(2, 0.002), (3, 0.005), (4, 0.02)]:
        y = farrow.interpolate(tone(spec[0], np.arange(1200)), times, farrow.filter_spec(*spec),
                               derivative=order)
        wanted = (2j * np.pi * spec[0])**order * tone(spec[0], times)
        assert np.abs(y - wanted).max() < error * max(spec[0] / 0.2, 0.1)
