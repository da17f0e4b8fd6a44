# SPDX-License-Identifier: GPL-3.0-or-later
"""An error names the argument, its value and what is allowed, and nothing is printed."""
import re

import numpy as np
import pytest
from gnuradio import farrow

MAKERS = [farrow.resampler_cc, farrow.resampler_ff, farrow.decimator_cc, farrow.decimator_ff,
          farrow.kernel.resampler_cc, farrow.kernel.decimator_ff,
          lambda *args, **keywords: farrow.resample([1.0], *args, **keywords)]
BAD_RATES = [(0, "0"), (-2, "-2"), (np.nan, "nan"), (np.inf, "inf"), (-np.inf, "-inf")]


@pytest.fixture(autouse=True)
def nothing_is_printed(capfd):
    yield
    assert capfd.readouterr() == ("", "")


def refuses(text):
    return pytest.raises(ValueError, match=".*".join(map(re.escape, text.split("..."))))


@pytest.mark.parametrize("make", MAKERS)
def test_rates(make):
    for value, text in BAD_RATES:
        with refuses(f"input_rate is {text}, but must be a finite number above 0"):
            make(value, 1)
        with refuses(f"output_rate is {text}, but must be a finite number above 0"):
            make(1, value)
    with refuses("output_rate / input_rate is 1 / 1000001, but must be from 1e-6"):
        make(1_000_001, 1)
    with refuses("output_rate / input_rate is 1e+300 / 1e-300, but must be"):
        make(1e-300, 1e300)
    with refuses("filter is of type list, but must be a filter_spec"):
        make(2, 1, [0.5, 0.5])


def test_a_decimator_points_to_the_resampler():
    with refuses("2 / 1, but must be at most 1...resampler"):
        farrow.decimator_cc(1, 2)
    with refuses("passband 0.49...segments...resampler"):
        farrow.design.lowpass(farrow.filter_spec(0.49, attenuation_db=120))


@pytest.mark.parametrize("make", MAKERS[:-1])
def test_a_refused_setter_changes_nothing(make):
    made = make(4, 1)
    for value, text in BAD_RATES:
        with refuses(f"input_rate is {text}"):
            made.set_input_rate(value)
        with refuses(f"output_rate is {text}"):
            made.set_rates(5, value)
    with refuses("output_rate / input_rate is"):
        made.set_output_rate(1e7)
    with refuses("ramp is -1, but must be from 0"):
        made.set_ramp(-1)
    with refuses("shift_time is nan, but must be from -1000 to 1000"):
        made.shift_time(np.nan)
    assert (made.input_rate(), made.output_rate(), made.ramp()) == (4, 1, 0)


@pytest.mark.parametrize("keywords, text", [
    ({"passband": 0.5}, "passband is 0.5, but must be from 0 to under 0.5"),
    ({"passband": np.nan}, "passband is nan"),
    ({"stopband": 0.40001}, "stopband is 0.40001, but must be...0.40004...0.6"),
    ({"stopband": 0.7}, "stopband is 0.7"),
    ({"attenuation_db": 131}, "attenuation_db is 131, but must be from 20 to 130"),
    ({"attenuation_db": np.inf}, "attenuation_db is inf"),
    ({"ripple_db": 0}, "ripple_db is 0, but must be from 0.001 to 3")])
def test_specifications(keywords, text):
    with refuses(text):
        farrow.filter_spec(**keywords)


def test_limits_allow_for_rounding():
    for hundredths in range(1, 50):
        passband = hundredths / 100
        assert farrow.filter_spec(passband, (hundredths + 1) / 100).passband == passband
        assert farrow.filter_spec(passband, (100 - hundredths) / 100).passband == passband


@pytest.mark.parametrize("arguments, text", [
    (([],), "coefficients has shape (0,)"), (([[]],), "coefficients has shape (1, 0)"),
    (([1, 2],), "coefficients has shape (2,), but must have shape (degree + 1, segments)"),
    (([[1, np.nan]],), "coefficients...is nan, but must be...finite"),
    (([[1], [-np.inf]],), "coefficients...is -inf"), (([[1j]],), "coefficients...complex128"),
    (([[1e39]],), "coefficients...1e+39"), (([[1]], 0), "stretch is 0"),
    (([[1]], 1.5), "stretch is 1.5"), (([[1]], np.nan), "stretch is nan")])
def test_coefficients(arguments, text):
    with refuses(text):
        farrow.poly_filter(*arguments)


@pytest.mark.parametrize("keywords, text", [
    ({"rate_range": -0.1}, "rate_range is -0.1, but must be from 0 to 0.5"),
    ({"streams": 0}, "streams is 0, but must be a whole number from 1 to 256"),
    ({"ramp": np.inf}, "ramp is inf"), ({"sample_rate": 0}, "sample_rate is 0"),
    ({"ratio_port": True, "length_tag_key": "len"}, "length_tag_key is 'len'...ratio_port")])
def test_keywords(keywords, text):
    with refuses(text):
        farrow.resampler_cc(1, 2, **keywords)


def test_arrays():
    with refuses("x is of type complex128, but must be an array of real numbers"):
        farrow.kernel.resampler_ff(1, 2).process([1j])
    with refuses("x is of type <U1"):
        farrow.resample(["1"], 1, 2)
    with refuses("x has shape (3, 9), but must have shape (2, samples)"):
        farrow.kernel.resampler_ff(1, 2, streams=2).process(np.ones((3, 9)))
    with refuses("axis is 1, but must be from -1 to 0"):
        farrow.resample([1], 1, 2, axis=1)
    with refuses("ratios is missing"):
        farrow.kernel.resampler_ff(1, 2, ratio_port=True).process([1])
    with refuses("ratios has shape (2,)"):
        farrow.kernel.resampler_ff(1, 2, ratio_port=True).process([1], [2, 2])


def test_back_ends(monkeypatch):
    monkeypatch.delenv("FARROW_BACKEND", raising=False)
    assert farrow.backend() == "auto"
    monkeypatch.setenv("FARROW_BACKEND", "volk")
    assert farrow.backend() == "volk"
    assert "volk_32f_" in farrow.resampler_cc(1, 2).describe()
    monkeypatch.setenv("FARROW_BACKEND", "gpu")
    with refuses("FARROW_BACKEND is 'gpu', but must be one of auto, volk"):
        farrow.resampler_cc(1, 2)
