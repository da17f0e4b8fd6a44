# SPDX-License-Identifier: GPL-3.0-or-later
"""poly_filter, and design.lowpass."""
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from gnuradio import farrow
from gnuradio.farrow import design
from reference import assert_close, response, transform


@pytest.mark.parametrize("shape", [(1, 1), (4, 5), (9, 12), (40, 3)])
def test_responses(shape):
    c = np.random.default_rng(0).standard_normal(shape)
    f = farrow.poly_filter(c)
    t = np.linspace(-7, 7, 1002) + 1e-4
    freq = np.concatenate([[0, 1e-9, -1e-3], np.linspace(-9, 9, 301)])
    assert (f.degree + 1, f.segments) == shape
    assert_close(f.impulse_response(t), response(c, t), 1e-12)
    assert_close(f.frequency_response(freq), transform(c, freq), 1e-11)
    assert f.impulse_response(t.reshape(2, -1)).shape == (2, 501)
    assert np.isscalar(f.frequency_response(0.1))


def test_a_filter_is_an_immutable_value():
    c = np.arange(6.0).reshape(2, 3)
    f = farrow.poly_filter(c, stretch=2)
    c[0, 0] = 9
    assert f.coefficients[0, 0] == 0
    with pytest.raises(ValueError):
        f.coefficients[0, 0] = 1
    for value in [f, farrow.filter_spec(0.3, 0.5, 70, 0.2)]:
        assert {pickle.loads(pickle.dumps(value))} == {value}
    assert f != farrow.poly_filter(f.coefficients)


@pytest.mark.parametrize("spec", [
    farrow.filter_spec(), farrow.filter_spec(0.4, 0.5, 60), farrow.filter_spec(0.1, None, 130),
    farrow.filter_spec(0.01, None, 20, 3), farrow.filter_spec(0.3, 0.6, 120, 0.001)], ids=repr)
def test_lowpass_meets_its_specification(spec):
    c = design.lowpass(spec).coefficients
    passband = np.abs(transform(c, np.linspace(0, spec.passband, 500)))
    stopband = np.abs(transform(c, np.linspace(spec.stopband, 12, 6000)))
    assert np.abs(20 * np.log10(passband)).max() <= spec.ripple_db / 2
    assert -20 * np.log10(stopband.max()) >= spec.attenuation_db


def test_lowpass_is_no_dearer_than_a_published_design():
    # Vesma and Saramaki's first example: 0.01 and 0.001 deviation, with N = 14 and M = 4.
    f = design.lowpass(farrow.filter_spec(0.375, 0.625, 60, 0.175))
    assert f.symmetric and f.segments // 2 * (f.degree + 1) <= 35


def test_threads_design_at_once():
    specs = [farrow.filter_spec(0.2 + 0.013 * i, attenuation_db=61) for i in range(8)]
    with ThreadPoolExecutor(4) as pool:
        for spec, f in zip(specs, pool.map(design.lowpass, specs)):
            assert abs(transform(f.coefficients, [spec.stopband])[0]) < 10 ** (-61 / 20)
