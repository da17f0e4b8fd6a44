# SPDX-License-Identifier: GPL-3.0-or-later
"""The delay and the interpolator, against analytic tones and the defining sum."""
import numpy as np
import pytest
from flowgraph import Live, Output, Tag, run, source_of, uhd_time
from gnuradio import farrow, gr
from gnuradio.farrow import design
from reference import assert_close, in_pieces, noise, split_tone, sum_at, tone, whole

SPECS = [farrow.filter_spec(), farrow.filter_spec(0.25, None, 120, 0.001),
         farrow.filter_spec(0.45, 0.5, 60, 0.01), farrow.filter_spec(0.1, None, 30, 1)]
each_spec = pytest.mark.parametrize("spec", SPECS, ids=str)


def given_filter(seed, segments, degree, stretch=1):
    rng = np.random.default_rng(seed)
    return farrow.poly_filter(rng.standard_normal((degree + 1, segments)), stretch)


def by_port(kernel, x, delays):
    return np.concatenate([kernel.process(x, delays), kernel.flush()])


@each_spec
def test_a_tone_is_within_the_ripple_at_every_fraction(every_back_end, spec):
    n = np.arange(500)
    kernel = farrow.kernel.delay_cc(0, 3, spec)
    for delay in [*np.linspace(-3, 3, 73), 1e-9, -1e-9]:
        kernel.set_delay(delay)
        for freq in np.linspace(-spec.passband, spec.passband, 15):
            error = whole(kernel, tone(freq, n)) - tone(freq, n - delay)
            assert np.abs(error[200:300]).max() <= 1 - 10**(-spec.ripple_db / 40)


@pytest.mark.parametrize("spec", SPECS[:2], ids=str)
def test_a_table_of_short_pieces_is_the_filter_to_rounding(every_back_end, spec):
    h, times = design.lowpass(spec), np.random.default_rng(0).uniform(60, 140, 3000)
    x = noise(200)
    has_table = "pieces" in farrow.kernel.delay_cc(0, 1, h).describe()
    assert has_table or h.degree <= 3 or every_back_end == "avx512"  # which is quicker without
    assert_close(farrow.interpolate(x, times, h), sum_at(x, times, h.coefficients, 1), 1e-6)


@each_spec
@pytest.mark.parametrize("how", ["ramp", "port"])
def test_a_swept_delay_keeps_its_spurs_down(every_back_end, spec, how):
    n = np.arange(4500)
    delays = np.float32(-20 + n / 128)  # through many whole samples
    for freq in np.linspace(0.013, spec.passband, 9):
        kernel = farrow.kernel.delay_cc(-20, 20, spec, ramp=40 * 128)
        kernel.set_delay(20)
        y = by_port(kernel, tone(freq, n), delays if how == "port" else None)[200:-200]
        times = (n - delays.astype(float))[200:-200]
        gain, spur = split_tone(y, times, freq)
        assert abs(20 * np.log10(abs(gain))) <= spec.ripple_db / 2
        assert spur <= 10**(-spec.attenuation_db / 20)
        assert np.abs(y - tone(freq, times)).max() <= 1 - 10**(-spec.ripple_db / 40)


@pytest.mark.parametrize("kind", ["cc", "ff"])
def test_the_defining_sum(every_back_end, kind):
    rng = np.random.default_rng(0)
    for seed in range(25):
        stretch = rng.choice([1, 1, 3])
        h = given_filter(seed, rng.integers(1, 25), rng.integers(0, 9), stretch)
        limit = rng.choice([0.4, 7.3, 700, 3000])
        delay = rng.uniform(-limit, limit)
        x = noise(rng.integers(3100, 6000), seed, kind)
        kernel = getattr(farrow.kernel, "delay_" + kind)(delay, limit, h, keep_tail=True)
        n = np.arange(len(x) + np.ceil(limit))
        assert_close(in_pieces(kernel, x, rng.integers(1, 900, 5)),
                     sum_at(x, n - delay, h.coefficients, stretch))
        delays = np.float32(rng.uniform(-limit, limit, len(x)))
        held = np.pad(delays, (0, len(n) - len(x)), "edge")
        assert_close(by_port(kernel, x, delays), sum_at(x, n - held, h.coefficients, stretch))


def test_a_cascade_runs_as_in_the_resampler():
    h, x = design.b_spline(3), noise(300)
    two = farrow.cascade([(2, np.hanning(10) / 4.5)], design.lagrange(3))
    for given in [h, two]:
        assert_close(whole(farrow.kernel.delay_cc(-0.2, 1, given), x),
                     farrow.resample(x, 1, 5, given)[1::5])


def test_the_port_is_clamped_and_holds_through_nan():
    x, delays = noise(400), np.resize(np.float32([1.5, np.nan, 99, -np.inf, np.nan]), 400)
    top, block = gr.top_block(), farrow.delay_cc(0, 4)
    top.connect(source_of(x), block)
    top.connect(source_of(delays, [Tag(3, "not_passed", 1)]), (block, 1))
    output = Output(top, block)
    top.run()
    assert_close(output.data,
                 farrow.interpolate(x, np.arange(400) - np.resize([1.5, 1.5, 4, -4, -4], 400)))
    assert output.tags() == []


@pytest.mark.parametrize("call", [1, None])
def test_commands_apply_at_their_sample_and_tags_follow_the_signal(call):
    n = np.arange(3000)
    delays = np.select([n < 500, n < 1000, n < 2000],
                       [10.3, np.interp(n, [500, 900], [10.3, -30.6]), -29.9], -29.2)
    marks = np.arange(0, 3000, 7)
    tags = [Tag(500, "farrow_cmd", {"delay": -30.6, "ramp": 400}),
            Tag(1000, "farrow_cmd", {"ramp": 0, "delay": -29.9}),
            Tag(2000, "farrow_cmd", {"delay": -29.2}),
            *[Tag(m, "rx_time", uhd_time(5, 0.5)) for m in marks]]
    output = run(farrow.delay_cc(10.3, 50, sample_rate=1000), noise(3000), tags, call)
    times = n - delays
    assert_close(output.data, farrow.interpolate(noise(3000), times))
    nearest = [np.argmin(np.abs(times - m)) for m in marks]
    assert [t.offset for t in output.tags()] == nearest
    assert [t.value[1] for t in output.tags()] == pytest.approx(
        0.5 + (times[nearest] - marks) / 1000, abs=1e-9)


@pytest.mark.parametrize("call", [1, None])
def test_tags_follow_a_delay_that_the_port_sweeps(call):
    n, marks = np.arange(3000), np.arange(40, 2950, 7)
    delays = np.float32(20 * np.sin(n / 190))
    top, block = gr.top_block(), farrow.delay_cc(0, 20, sample_rate=1000)
    if call:
        block.set_max_noutput_items(call)
    top.connect(source_of(noise(3000), [Tag(m, "rx_time", uhd_time(5, 0.5)) for m in marks]), block)
    top.connect(source_of(delays), (block, 1))
    output = Output(top, block)
    top.run()
    times = n - delays.astype(float)
    nearest = [np.argmin(np.abs(times - m)) for m in marks]
    assert [t.offset for t in output.tags()] == nearest
    assert [t.value[1] for t in output.tags()] == pytest.approx(
        0.5 + (times[nearest] - marks) / 1000, abs=1e-9)


@pytest.mark.parametrize("call", [1, None])
def test_tags_come_out_once_when_the_delay_jumps(call):
    tags = [Tag(100, "farrow_cmd", {"delay": 40}), Tag(200, "farrow_cmd", {"delay": -40}),
            *[Tag(n, "n", n) for n in [90, 100, 159, 170, 245]]]
    output = run(farrow.delay_ff(0, 40), noise(300, kind="ff"), tags, call)
    assert [t[:3:2] for t in output.tags()] == [(90, 90), (140, 100), (199, 159), (200, 170),
                                                (205, 245)]


def test_a_command_inside_a_packet_does_not_wait():
    tags = [Tag(0, "len", 200), Tag(100, "farrow_cmd", {"delay": 2.5})]
    output = run(farrow.delay_cc(0, 3, length_tag_key="len", keep_tail=True), noise(200), tags)
    n = np.arange(203)
    assert_close(output.data, farrow.interpolate(noise(200), n - 2.5 * (n >= 100)))
    assert output.tags("len")[0].value == 203


def test_the_setter_and_the_message_port():
    x = noise(900)
    with Live(farrow.delay_cc(0.5, 9), np.complex64) as live:
        live.send(x[:300])
        live.block.set_delay(-8.25)
        live.send(x[300:600])
        live.post({"delay": 3})
        live.send(x[600:])
        assert live.block.delay() == 3
    assert_close(live.output.data,
                 farrow.interpolate(x, np.arange(900) - np.repeat([0.5, -8.25, 3], 300)))


def test_a_ramp_of_next_to_nothing_is_a_step_one_sample_later():
    x, kernel = noise(3000), farrow.kernel.delay_cc(0, 200, ramp=1e-307)
    first = kernel.process(x[:1000])
    kernel.set_delay(100)
    y = np.concatenate([first, kernel.process(x[1000:]), kernel.flush()])
    assert_close(y[1001:], farrow.interpolate(x, np.arange(1001, 3000) - 100))


def test_a_long_delay_does_not_hold_the_signal_back():
    assert len(farrow.kernel.delay_cc(20, 1e6).process(noise(100))) == 99


@pytest.mark.parametrize("kind", ["cc", "ff"])
def test_interpolate_is_the_defining_sum(every_back_end, kind):
    x, h = noise(900, kind=kind), given_filter(1, 7, 4)
    times = np.random.default_rng(2).uniform(-20, 920, 3000)
    assert_close(farrow.interpolate(x, times, h), sum_at(x, times, h.coefficients, 1))
    slope = 2 * np.polynomial.polynomial.polyder(h.coefficients)
    assert_close(farrow.interpolate(x, times, h, derivative=True), sum_at(x, times, slope, 1))
    assert not farrow.interpolate(x, [-1e300, 1e19]).any()


@pytest.mark.parametrize("spec, error", [(SPECS[0], 0.02), (SPECS[1], 4e-4)])
def test_the_derivative_of_a_tone(every_back_end, spec, error):
    times = np.linspace(100, 103, 301)
    for freq in np.linspace(0, spec.passband, 21):
        slope = farrow.interpolate(tone(freq, np.arange(200)), times, spec, derivative=True)
        assert np.abs(slope - 2j * np.pi * freq * tone(freq, times)).max() < error


def test_interpolate_shapes_and_types():
    x = np.arange(2 * 30 * 3).reshape(2, 30, 3)
    times = np.array([[4, 9], [20, 7], [5, 5], [1, 2]])
    y = farrow.interpolate(x, times, design.lagrange(3), axis=1)
    assert y.dtype == np.float32
    assert_close(y, np.take(x, times, axis=1))
    assert farrow.interpolate([1j, 3j], 0.5, design.lagrange(1)) == pytest.approx(2j)
    assert farrow.interpolate([], [0.5]) == 0
    assert farrow.interpolate([1.0], []).shape == (0,)


@pytest.mark.parametrize("make, message", [
    (lambda: farrow.delay_cc(5, 4), "delay is 5, but must be from -4 to 4"),
    (lambda: farrow.delay_cc(np.nan, 4), "delay is nan"),
    (lambda: farrow.delay_ff(0, -1), "max_delay is -1"),
    (lambda: farrow.delay_ff(0, np.inf), "max_delay is inf"),
    (lambda: farrow.delay_ff(0, 1, ramp=-1), "ramp is -1"),
    (lambda: farrow.delay_ff(0, 1, "sinc"), "filter is of type str"),
    (lambda: farrow.kernel.delay_ff(0, 1).process([1, 2], [0]), "delays has shape"),
    (lambda: farrow.kernel.delay_ff(0, 1).process([[1, 2]] * 2), "x has shape"),
    (lambda: farrow.interpolate([1, 2], [np.nan]), "times holds nan"),
    (lambda: farrow.interpolate([1, 2], [1j]), "times is of type complex"),
    (lambda: farrow.interpolate([1, 2], [1], derivative=5), "derivative is 5")])
def test_bad_arguments(make, message):
    with pytest.raises(ValueError, match=message):
        make()


@pytest.mark.parametrize("module", [farrow, farrow.kernel])
def test_setters_refuse_bad_values(module):
    delay = module.delay_cc(1, 4, ramp=3)
    for name, kept, bad in [("delay", 1, [4.001, -5]), ("ramp", 3, [-1])]:
        for value in [*bad, np.nan, np.inf]:
            with pytest.raises(ValueError, match=f"{name} is"):
                getattr(delay, "set_" + name)(value)
            assert getattr(delay, name)() == kept
