# SPDX-License-Identifier: GPL-3.0-or-later
"""Changes of rate while running, held to the analytic tone at each output's true time."""
import numpy as np
import pytest
from gnuradio import farrow
from reference import (assert_close, assert_meets, in_pieces, noise, output_times, ratios_of,
                       sum_at, tone, whole)

pytestmark = pytest.mark.usefixtures("every_back_end")

FLAT = farrow.filter_spec(0.3, attenuation_db=90, ripple_db=0.001)
FLAT_ERROR = 2e-4  # ripple, and a few spurs together


def assert_follows(y, ratios, freq, edge, error=FLAT_ERROR):
    times = output_times(ratios)
    assert len(y) == len(times)
    steady = (times > edge) & (times < len(ratios) - edge)
    assert steady.sum() > 20
    assert np.abs(y - tone(freq, times))[steady].max() < error


def with_steps(kernel, x, steps, sizes=(1 << 30,)):
    """Feeds x, and sets the output rate before each input in `steps`."""
    parts = []
    cuts = np.cumsum(np.resize(sizes, len(x)))
    marks = sorted({0, len(x), *steps, *cuts[cuts < len(x)]})
    for start, end in zip(marks, marks[1:]):
        if start in steps:
            kernel.set_output_rate(steps[start])
        parts.append(kernel.process(x[start:end]))
    return np.concatenate([*parts, kernel.flush()])


@pytest.mark.parametrize("centre", [0.02, 0.3, 0.8, 1, 2.5])
@pytest.mark.parametrize("by", ["setter", "port"])
def test_a_satellite_pass(centre, by):
    count = 200_000
    t = np.linspace(-300, 300, count // 100)  # seconds from closest approach, at 600 km
    range_rate = 7600**2 * t / np.hypot(600e3, 7600 * t)
    curve = centre * (1 - range_rate / 299_792_458)
    freq = 0.28 * min(centre, 1)
    x = tone(freq, np.arange(count))
    kernel = farrow.kernel.resampler_cc(1, centre, FLAT, ratio_port=by == "port")
    if by == "port":
        ratios = np.interp(np.arange(count) / 100, np.arange(len(t)), curve).astype(np.float32)
        y = np.concatenate([kernel.process(x, ratios), kernel.flush()])
    else:
        ratios = np.repeat(curve, 100)
        y = with_steps(kernel, x, dict(zip(range(0, count, 100), curve)))
    assert_follows(y, ratios, freq, kernel.latency() + 2)


@pytest.mark.parametrize("ratio", [0.1, 1, 1.0884])
def test_a_step_of_a_thousandth_of_a_ppm(ratio):
    count, freq = 3_000_000, 0.28 * min(ratio, 1)
    steps = {1000: ratio * (1 + 1e-9)}
    kernel = farrow.kernel.resampler_cc(1, ratio, FLAT)
    y = with_steps(kernel, tone(freq, np.arange(count)), steps)
    assert_follows(y, ratios_of(ratio, steps, count), freq, kernel.latency() + 2)
    k = np.arange(len(y) - 9000, len(y) - 1000)
    moved = np.angle(np.mean(y[k] * tone(-freq, k / ratio))) / (2 * np.pi * freq)
    assert moved == pytest.approx(-1e-9 * (k.mean() / ratio - 1000), rel=0.02)


@pytest.mark.parametrize("path", [
    (1, 2), (2, 1), (0.9, 1.1), (1.1, 0.9), (0.7, 0.3, 0.1), (0.03, 0.5, 40), (3, 0.05, 0.04)])
@pytest.mark.parametrize("spec", [FLAT, farrow.filter_spec(0.46, None, 90, 0.001)])
def test_a_new_plan_takes_over_with_no_glitch(path, spec):
    steps = {4001 * (i + 1): ratio for i, ratio in enumerate(path[1:])}
    count, freq = 4001 * len(path) + 3000, 0.25 * min(*path, 1)
    x = tone(freq, np.arange(count))
    kernel = farrow.kernel.resampler_cc(1, path[0], spec)
    edge = kernel.latency()
    y = with_steps(kernel, x, steps)
    assert_follows(y, ratios_of(path[0], steps, count), freq, max(edge, kernel.latency()) + 2)
    assert_meets(kernel, spec, path[-1], tones=2)
    assert_close(with_steps(farrow.kernel.resampler_cc(1, path[0], spec), x, steps, [1, 7, 300]), y)


def test_plans_that_follow_each_other_closely():
    rng = np.random.default_rng(1)
    starts = 2000 + np.cumsum(rng.integers(1, 12, 40))
    steps = dict(zip(starts, rng.choice([0.1, 0.5, 0.9, 1.5, 6], 40)))
    x = tone(0.02, np.arange(5000))
    y = with_steps(farrow.kernel.resampler_cc(1, 1, FLAT), x, steps)
    assert_follows(y, ratios_of(1, steps, len(x)), 0.02, 300)


@pytest.mark.parametrize("path", [(1, 1e-4), (1e-4, 1), (1e-3, 1e-5), (1e-6, 3), (0.02, 0.01)])
@pytest.mark.slow
def test_a_constant_stays_level_across_a_huge_step(path):
    first, second = (max(200_000, int(20 / r)) for r in path)
    kernel = farrow.kernel.resampler_ff(1, path[0], FLAT)
    y = with_steps(kernel, np.ones(first + second, np.float32), {first: path[1]})
    assert len(y) == np.ceil(first * path[0] + second * path[1] - 1e-9)
    assert np.abs(y[12:-12 * max(1, path[1])] - 1).max() < 2e-3


@pytest.mark.parametrize("first, last", [(1, 1.0009), (0.1, 0.09995), (0.9, 1.3), (0.3, 0.2)])
def test_a_ramp_is_straight_and_ignores_call_sizes(first, last):
    count, start, ramp = 9000, 2000, 4000
    freq = 0.1 * min(first, last, 1)
    x = tone(freq, np.arange(count))
    ratios = np.interp(np.arange(count) + 0.5, [start, start + ramp], [first, last])
    for sizes in [[1 << 30], [1, 50, 999]]:
        kernel = farrow.kernel.resampler_cc(1, first, FLAT, ramp=ramp)
        assert_follows(with_steps(kernel, x, {start: last}, sizes), ratios, freq, 400)


@pytest.mark.parametrize("ratio", [0.05, 0.8, 3.1])
@pytest.mark.parametrize("shift", [0.37, -0.81, 12.5])
@pytest.mark.parametrize("ramp", [0, 500])
def test_a_time_shift(ratio, shift, ramp):
    freq = 0.25 * min(ratio, 1)
    x = tone(freq, np.arange(6000))
    kernel = farrow.kernel.resampler_cc(1, ratio, FLAT, ramp=ramp, rate_range=abs(shift) / 400)
    head = kernel.process(x[:2000])
    kernel.shift_time(shift)
    y = np.concatenate([head, whole(kernel, x[2000:])])
    t = np.arange(len(y)) / ratio
    assert len(y) == np.ceil((6000 - shift) * ratio)
    assert np.abs(y - tone(freq, t))[(t > 400) & (t < 1600)].max() < FLAT_ERROR
    assert np.abs(y - tone(freq, t + shift))[(t > 3000) & (t < 5500)].max() < FLAT_ERROR


@pytest.mark.parametrize("name", ["resampler_cc", "decimator_cc"])
@pytest.mark.parametrize("ratio", [0.02, 0.5, 0.9])
def test_steps_and_shifts_within_the_range_err_as_the_manual_says(name, ratio):
    freq = 0.3 * ratio
    x = tone(freq, np.arange(9000))
    kernel = getattr(farrow.kernel, name)(1, ratio, FLAT)
    head = kernel.process(x[:2000])
    kernel.shift_time(0.5)
    y = np.concatenate([head, with_steps(kernel, x[2000:], {3000: ratio * 1.001})])
    steps = {2000: ratio * 0.999, 2500: ratio, 5000: ratio * 1.001}
    assert_follows(y, ratios_of(ratio, steps, 9000), freq, 700, 0.7 * 1e-3)


def test_a_step_up_from_a_low_ratio_does_not_stall():
    kernel = farrow.kernel.resampler_ff(1, 1e-5)
    kernel.process(np.ones(300_000))
    kernel.set_output_rate(1)
    assert len(kernel.process(np.ones(1000))) > 980


@pytest.mark.parametrize("centre", [0.01, 0.4, 1.7])
def test_a_poly_filter_is_evaluated_at_the_true_times(centre):
    rng = np.random.default_rng(2)
    c = rng.standard_normal((4, 5))
    x = noise(4000)
    steps = dict(zip(rng.integers(1, 4000, 60), centre * np.exp(rng.uniform(-2, 2, 60))))
    expected = sum_at(x, output_times(ratios_of(centre, steps, 4000)) + 1e-10, c, 1)
    for sizes in [[1 << 30], [1, 2, 40]]:
        kernel = farrow.kernel.resampler_cc(1, centre, farrow.poly_filter(c))
        assert_close(with_steps(kernel, x, steps, sizes), expected)


def test_the_port_is_clamped_and_nan_keeps_the_last_value():
    ratios = np.repeat([np.nan, 2.1, np.nan, 9, -1, np.inf, np.nan], 500)
    meant = np.repeat([2, np.float32(2.1), np.float32(2.1), 2.2, 1.8, 2.2, 2.2], 500)
    kernel = farrow.kernel.resampler_cc(1, 2, FLAT, rate_range=0.1, ratio_port=True)
    y = np.concatenate([kernel.process(tone(0.2, np.arange(3500)), ratios), kernel.flush()])
    assert_follows(y, meant, 0.2, 30)
    assert len(kernel.process(np.ones(99), np.full(99, np.nan))) + len(kernel.flush()) == 218


@pytest.mark.parametrize("ratio", [0.02, 0.7, 2.2])
def test_streams_stay_aligned_through_changes(ratio):
    x = noise(3 * 6000).reshape(3, -1)

    def run(signal, streams):
        kernel = farrow.kernel.resampler_cc(1, ratio, streams=streams)
        head = kernel.process(signal[..., :2500])
        kernel.set_input_rate(0.8)
        return np.concatenate([head, in_pieces(kernel, signal[..., 2500:], [3, 700])], axis=-1)

    assert_close(run(x, 3), np.stack([run(row, 1) for row in x]))


def test_getters_follow_setters():
    kernel = farrow.kernel.decimator_ff(1000, 100)
    latency = kernel.latency()
    kernel.set_rates(4e9, 2e7)
    kernel.set_ramp(12)
    assert (kernel.input_rate(), kernel.output_rate(), kernel.ramp()) == (4e9, 2e7, 12)
    assert kernel.latency() > 10 * latency
