# SPDX-License-Identifier: GPL-3.0-or-later
"""At a ratio with a short period, a chain runs as one filter. It must give what its stages do."""
from fractions import Fraction

import numpy as np
import pytest
from gnuradio import farrow
from reference import assert_close, assert_meets, in_pieces, noise, whole

AUDIO = farrow.filter_spec(0.455, 0.5, 120, 0.01)
DEFAULT = farrow.filter_spec()
each_case = pytest.mark.parametrize("ratio, spec", [
    *((text, DEFAULT) for text in ["160/147", "147/160", "24/125", "1/3", "1", "3", "997/541"]),
    ("160/147", AUDIO), ("147/160", AUDIO), ("1/5", farrow.filter_spec(attenuation_db=100))])


def pair(ratio, spec, kind="cc", **keywords):
    """One kernel with repeating taps, and one with the same filters that goes without."""
    outputs, inputs = Fraction(ratio).as_integer_ratio()
    make = getattr(farrow.kernel, f"resampler_{kind}")
    kernels = [make(inputs, outputs, spec, **keywords) for _ in range(2)]
    assert "taps repeat" in kernels[0].describe()
    kernels[1].set_output_rate(outputs * (1 - 2e-14))
    assert "taps repeat" not in kernels[1].describe()
    return kernels


@each_case
@pytest.mark.parametrize("kind", ["cc", "ff"])
def test_the_taps_equal_the_stages_in_calls_of_any_size(every_back_end, ratio, spec, kind):
    x = noise(20_000, 0, kind)
    by_taps, by_stages = pair(ratio, spec, kind)
    expected = whole(by_stages, x)[:int(len(x) * Fraction(ratio))]
    for sizes in [[len(x)], [1, 2, 700, 3, 5000, 64]]:
        assert_close(in_pieces(by_taps, x, sizes)[:len(expected)], expected, 2e-6)


@each_case
def test_shifts_and_excursions_leave_the_taps_and_come_back_with_no_glitch(ratio, spec):
    rng, x = np.random.default_rng(0), np.tile(noise(50_000), (2, 1)) * [[1], [1j]]
    kernels = pair(ratio, spec, streams=2)
    rate = kernels[0].output_rate()
    homes, parts = [rate, rate * (1 - 2e-14)], [[], []]
    for step in range(12):
        shift, away, short = rng.uniform(-2, 2), 1 + rng.uniform(-9e-4, 9e-4), rng.integers(1, 300)
        for kernel, home, outputs in zip(kernels, homes, parts):
            kernel.set_ramp(100 * (step % 2))
            kernel.set_output_rate(home)
            outputs.append(kernel.process(x[:, :50_000 if step % 3 else short]))
            kernel.shift_time(shift) if step % 4 < 2 else kernel.set_output_rate(rate * away)
            outputs.append(kernel.process(x[:, :short]))
    by_taps, by_stages = (np.concatenate([*outputs, kernel.flush()], axis=1)
                          for kernel, outputs in zip(kernels, parts))
    assert_close(by_taps, by_stages, 2e-6)


@pytest.mark.parametrize("rates, whole_rates", [
    ((1, 1 / 3), (3, 1)), ((1, 0.19), (100, 19)), ((1, 2.83), (100, 283)),
    ((2.4e6, 2.4e6 * 0.37), (100, 37)), ((0.3, 0.1 + 0.1), (3, 2))])
def test_a_ratio_typed_as_a_float_is_the_fraction_that_was_meant(rates, whole_rates):
    """Taken exactly, it would creep off the fraction, across the filter's joints."""
    x = noise(3000)
    typed, meant = (farrow.kernel.resampler_cc(*each) for each in (rates, whole_rates))
    assert "taps repeat" in typed.describe()
    for first in [0, 10**6, 10**13]:
        assert typed.seek(first) == meant.seek(first)
        assert np.array_equal(whole(typed, x), whole(meant, x))


def test_a_shift_that_lands_on_a_joint_goes_on_by_stages():
    x, outputs = noise(30_000), []
    for kernel in pair("3/2", DEFAULT):
        kernel.shift_time(-2.0**-36)  # which takes back the nudge to the right of a joint
        outputs.append(whole(kernel, x)[:45_000])
    assert_close(*outputs, 1e-3)


@each_case
@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_a_bad_sample_spoils_its_own_windows_and_no_bit_elsewhere(every_back_end, ratio, spec, bad):
    x, places = noise(9000), np.array([0, 2000, 2001, 6007, 8999])
    kernel = pair(ratio, spec)[0]
    clean = whole(kernel, x)
    x[places] = bad
    y = whole(kernel, x)
    distance = np.abs(np.arange(len(y))[:, None] / float(Fraction(ratio)) - places).min(axis=1)
    far = distance > kernel.latency() + 1e-6
    assert np.array_equal(y[far], clean[far])
    assert not np.isfinite(y[distance < 0.8 * kernel.latency()]).any()


@pytest.mark.parametrize("ratio", ["160/147", "147/160", "1/3", "2", "3/2"])
def test_rounding_makes_no_spur_at_130_db(every_back_end, ratio):
    spec = farrow.filter_spec(0.45, 0.5, 130, 0.001)
    outputs, inputs = Fraction(ratio).as_integer_ratio()
    assert_meets(pair(ratio, spec)[0], spec, outputs / inputs, tones=12, spare_db=1)
