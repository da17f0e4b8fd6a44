# SPDX-License-Identifier: GPL-3.0-or-later
"""What comes out of a block meets its filter_spec."""
import numpy as np
import pytest
from gnuradio import farrow
from reference import (assert_close, assert_meets, in_pieces, measure_tone, noise, output_count,
                       tone, whole)

pytestmark = pytest.mark.usefixtures("every_back_end")

WHOLE_RATIONAL_AND_IRRATIONAL = [1, 2, 5, 1 / 2, 1 / 10, 3 / 2, 2 / 3, 160 / 147, 147 / 160,
                                 np.e, 12.37, 1 / np.sqrt(2), 0.2113, 1 / 42.67]


@pytest.mark.parametrize("attenuation", [60, 80, 100, 120])
def test_swept_tones(every_back_end, attenuation):
    spec = farrow.filter_spec(attenuation_db=attenuation)
    for ratio in WHOLE_RATIONAL_AND_IRRATIONAL:
        kernel = farrow.kernel.resampler_cc(1, ratio, spec)
        assert every_back_end in kernel.describe()
        assert_meets(kernel, spec, ratio, tones=10)


@pytest.mark.parametrize("attenuation", [60, 100])
def test_decimator(every_back_end, attenuation):
    spec = farrow.filter_spec(attenuation_db=attenuation)
    for ratio in [1, 0.7317, 1 / 2, 1 / 3, 0.2113, 1 / 10, 1 / 42.67]:
        kernel = farrow.kernel.decimator_cc(1, ratio, spec)
        assert kernel.describe().startswith("1. transposed Farrow")
        assert_meets(kernel, spec, ratio)


def random_spec(rng):
    passband = rng.uniform(0.01, 0.49) if rng.random() < 0.6 else rng.uniform(0.4, 0.49)
    stopband = rng.choice([1 - passband, 0.5, rng.uniform(passband + 0.01, 1 - passband)])
    return farrow.filter_spec(passband, stopband, rng.uniform(20, 130),
                              10 ** rng.uniform(-3, np.log10(3)))


AWKWARD = [r * (1 + ppm) for r in (1, 2, 1 / 2, 1 / 10) for ppm in (0, 1e-6, -1e-6)]


@pytest.mark.parametrize("seed", range(48))
def test_random_ratios_specifications_and_call_sizes(seed):
    rng = np.random.default_rng(seed)
    ratio = AWKWARD[seed] if seed < len(AWKWARD) else 10 ** rng.uniform(-3, 3)
    spec = random_spec(rng)
    kernel = farrow.kernel.resampler_cc(1, ratio, spec)
    assert_meets(kernel, spec, ratio, tones=3, seed=seed, periods=100)

    x = noise(int(rng.uniform(50, 300) / min(ratio, 1)), seed)
    y = in_pieces(kernel, x, np.exp(rng.uniform(0, 8, 9)).astype(int))
    assert len(y) == output_count(len(x), 1, ratio)
    assert_close(y, farrow.resample(x, 1, ratio, spec))


@pytest.mark.parametrize("ratio", [0.03, 0.6, 1, 3.3])
def test_a_narrow_transition_goes_to_a_cascade(ratio):
    spec = farrow.filter_spec(0.48, attenuation_db=120)
    kernel = farrow.kernel.resampler_cc(1, ratio, spec)
    assert "FIR" in kernel.describe()
    assert_meets(kernel, spec, ratio)


@pytest.mark.parametrize("edges, attenuation, ripple", [
    ((0.44, 0.56), 80, 0.1), ((0.45, 0.5), 100, 0.01), ((0.45, 0.5), 130, 0.001)])
def test_an_fir_stops_the_images_of_the_farrow_stage_before_it(edges, attenuation, ripple):
    spec, such_plans = farrow.filter_spec(*edges, attenuation, ripple), 0
    for ratio in [3 / 5, 5 / 8, 2 / 3, 0.6931, 7 / 10, 5 / 7, 3 / 4, 5 / 6, 0.95, 3 / 10]:
        # It is steered there, since a plan for the very ratio may have one stage.
        kernel = farrow.kernel.resampler_cc(1, ratio * 1.0001, spec)
        kernel.set_output_rate(ratio)
        such_plans += "down by 2" in kernel.describe().partition("direct Farrow")[2]
        assert_meets(kernel, spec, ratio, tones=10, spare_db=2 if attenuation == 130 else 0)
    assert such_plans >= 4


@pytest.mark.parametrize("edges, ripple", [((0.4, 0.6), 0.1), ((0.2, 0.25), 0.01)])
@pytest.mark.parametrize("ratio", [1 / 50, 1 / 4, 2 / 3, 5 / 7, 1, 2])
def test_rounding_leaves_2_db_to_spare_at_130_db(edges, ripple, ratio):
    """The rounding errors of a tone with a short period repeat, and add up to a spur."""
    spec, lower = farrow.filter_spec(*edges, 130, ripple), min(ratio, 1)
    kernel = farrow.kernel.resampler_cc(1, ratio, spec)
    for freq in {k / 24 * scale for k in range(13) for scale in (1, lower)}:
        passes = freq <= spec.passband * lower
        if passes or freq >= spec.stopband * lower:
            assert measure_tone(kernel, ratio, freq, passes, 240)[1] < 10 ** (-132 / 20), freq


@pytest.mark.parametrize("ratio", [1, 2, 3, 4, 1.5, 4 / 3, 0.75, 2 / 3, 1 / 3, 0.2, 1 / 7, 0.1])
def test_fixed_taps_give_what_the_polynomials_give(every_back_end, ratio):
    """Calls this short never take the fixed taps."""
    x = noise(int(6000 / ratio))
    for make, signal in [(farrow.kernel.resampler_cc, x), (farrow.kernel.resampler_ff, x.real)]:
        results = []
        for call in [len(x), max(1, int(10 / ratio))]:
            kernel, parts = make(1, ratio), []
            for third in np.array_split(signal, 3):
                parts += [kernel.process(third[i:i + call]) for i in range(0, len(third), call)]
                kernel.shift_time(0.137)
            results.append(np.concatenate(parts))
        assert_close(*results)


def test_a_long_filter_is_equiripple():
    spec = farrow.filter_spec(0.455, 0.5, 120, 0.01)
    kernel = farrow.kernel.resampler_cc(44100, 48000, spec)
    # Kaiser's estimate for an equiripple filter is 258 taps, and his window takes 377.
    assert int(kernel.describe().split(" taps")[0].split()[-1]) < 275
    assert_meets(kernel, spec, 160 / 147, tones=30)


@pytest.mark.parametrize("centre", [0.05, 0.4, 0.9, 1, 1.1, 7])
def test_it_holds_across_the_declared_range(centre):
    spec = farrow.filter_spec()
    kernel = farrow.kernel.resampler_cc(1, centre, spec, rate_range=0.2)
    attenuation = kernel.describe().splitlines()[-1]
    for ratio in centre * np.array([0.8, 0.93, 1.07, 1.2]):
        kernel.set_output_rate(ratio)
        assert kernel.describe().splitlines()[-1] == attenuation
        assert_meets(kernel, spec, ratio, tones=4)


@pytest.mark.parametrize("seed", range(12))
def test_random_wide_ranges(seed):
    rng = np.random.default_rng(100 + seed)
    centre, spec = 10 ** rng.uniform(-1, 0.2), random_spec(rng)
    kernel = farrow.kernel.resampler_cc(1, centre, spec, rate_range=0.5)
    claimed = float(kernel.describe().split("attenuation: ")[1].split()[0])
    assert claimed > spec.attenuation_db - 0.05
    for ratio in centre * np.array([0.5, rng.uniform(0.5, 1.5), 1.5]):
        kernel.set_output_rate(ratio)
        assert_meets(kernel, spec, ratio, tones=3, seed=seed)


def test_sums_over_a_million_inputs_keep_120_db():
    spec = farrow.filter_spec(0.2, attenuation_db=120)
    kernel = farrow.kernel.decimator_cc(1e6, 1, spec, streams=2)
    seconds = int(2 * kernel.latency() / 1e6) + 4
    # The stopband's edge, and a constant, which is the worst case for rounding.
    x = np.stack([tone(0.8e-6, np.arange(1_000_000)), np.full(1_000_000, 0.7)])
    parts = [kernel.process(x * np.array([[tone(0.8, s)], [1]])) for s in range(seconds)]
    alias, constant = np.concatenate(parts, axis=1)[:, -3:]
    assert np.abs(alias).max() < 1e-6
    assert np.ptp(constant.real) < 0.7e-6
    assert abs(20 * np.log10(constant.real[0] / 0.7)) < 0.05


def test_raising_the_rate_a_million_times():
    spec = farrow.filter_spec(0.1, attenuation_db=60, ripple_db=0.01)
    kernel = farrow.kernel.resampler_ff(1, 1e6, spec)
    assert kernel.latency() < 5
    y = whole(kernel, np.cos(0.2 * np.pi * np.arange(11)))
    k = np.arange(5_000_000, 6_000_000)
    assert len(y) == 11_000_000
    assert np.abs(y[k] - np.cos(0.2 * np.pi * k / 1e6)).max() < 4e-3


def test_real_samples_equal_the_parts_of_complex_ones(every_back_end):
    x = noise(20000)
    for ratio in [0.01, 0.2113, 0.7317, 1.0884, 12.37]:
        for spec in [farrow.filter_spec(), farrow.filter_spec(0.47, attenuation_db=100)]:
            assert_close(farrow.resample(x.imag, 1, ratio, spec),
                         farrow.resample(x, 1, ratio, spec).imag)


def test_describe_gives_the_totals():
    kernel = farrow.kernel.resampler_cc(1, 1.5)
    text = kernel.describe()
    assert "N = " in text and "M = " in text and "multiplications: " in text
    assert f"latency: {kernel.latency():.1f} input samples" in text
    assert float(text.split("attenuation: ")[1].split()[0]) >= 80


@pytest.mark.parametrize("rates", [(44100, 48000), (48000, 8000), (2.4e6, 48000)])
@pytest.mark.parametrize("edges, options", [((0.4, 0.6, 80, 0.1), {}),
                                            ((0.45, 0.5, 100, 0.01), {"rate_range": 0})])
def test_a_prebuilt_filter_is_what_a_search_finds(rates, edges, options):
    # No cache knows a specification that is a hair away.
    ready, searched = (farrow.resample(noise(20_000), *rates, farrow.filter_spec(*spec), **options)
                       for spec in [edges, (edges[0] * (1 + 1e-12), *edges[1:])])
    assert np.allclose(ready, searched, 0, 5e-6)
