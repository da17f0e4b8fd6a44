# SPDX-License-Identifier: GPL-3.0-or-later
"""The bandpass, against its defining sum and analytic tones."""
import re

import numpy as np
import pmt
import pytest
from flowgraph import Live, Tag, run
from gnuradio import farrow
from gnuradio.farrow import design
from reference import (assert_close, in_pieces, noise, output_count, output_times, ratios_of,
                       response, split_tone, tone, transform, whole)

FLAT = farrow.filter_spec(0.3, attenuation_db=90, ripple_db=0.001)
FORMS = [("cc", False, False), ("cc", True, False), ("cc", False, True), ("cc", True, True),
         ("fc", False, False), ("fc", True, False), ("cf", False, False), ("cf", False, True),
         ("ff", False, False)]


def kernel(kind, *arguments, **keywords):
    return getattr(farrow.kernel, "bandpass_" + kind)(*arguments, **keywords)


def modulated_sum(x, ratio, centre, coefficients, kind="cc", translate=False, from_baseband=False):
    segment, n = max(1, 1 / ratio), np.arange(len(x))
    t = np.arange(output_count(len(x), 1, ratio)) / ratio
    lag = t[:, None] - n
    h = response(coefficients, lag / segment + 1e-10) / segment * tone(centre, lag)
    y = h @ (x * tone(centre * from_baseband, n)) * tone(-centre * translate, t)
    return {"cf": y.real, "ff": 2 * y.real}.get(kind, y)


@pytest.mark.parametrize("modulator", ["exact", "polynomial"])
@pytest.mark.parametrize("kind, translate, from_baseband", FORMS)
def test_the_defining_sum(every_back_end, modulator, kind, translate, from_baseband):
    rng = np.random.default_rng(1)
    for ratio in [0.0313, 0.25, 0.83, 1, 1.37, 4]:
        c = rng.standard_normal(rng.integers(1, 8, 2))
        centre = rng.uniform(-1, 1) * min(ratio, 1) * (3.2 if modulator == "polynomial" else 50)
        x = noise(int(600 / np.sqrt(ratio)), kind=kind[0] * 2)
        made = kernel(kind, 1, ratio, centre, farrow.poly_filter(c), translate, from_baseband,
                      modulator=modulator)
        expected = modulated_sum(x, ratio, centre, c, kind, translate, from_baseband)
        for sizes in [[len(x)], [1, 7, 90]]:
            assert_close(in_pieces(made, x, sizes), expected)


@pytest.mark.parametrize("centre", [1 / 24, -7 / 24, 1 / 3, 311 / 1000, -2 - 5 / 7])
def test_a_carrier_that_repeats_comes_from_a_table(every_back_end, centre):
    c, x = np.random.default_rng(2).standard_normal((4, 6)), noise(2500)
    for ratio in [0.1, 1.5]:
        made = kernel("cc", 1, ratio, centre, farrow.poly_filter(c), modulator="exact")
        assert "volk_32fc_x2_multiply_32fc" in made.describe()
        for sizes in [[len(x)], [1, 7, 90]]:
            assert_close(in_pieces(made, x, sizes), modulated_sum(x, ratio, centre, c))


def test_such_a_carrier_keeps_its_phase_through_retunes_and_far_into_a_signal():
    centres = [1 / 24, 0.1234567, -7 / 24, 1 / 24, 311 / 1000]
    made = kernel("cc", 1, 1, centres[0], FLAT, False, True)
    parts = []
    for centre in centres:
        made.set_center_freq(centre)
        parts.append(made.process(np.ones(5001, np.complex64)))
    y = np.concatenate(parts)[200:]
    steps = np.angle(y[1:] / y[:-1]) / (2 * np.pi)
    assert np.abs(steps[:, None] - centres).min(axis=1).max() < 1e-5
    far = kernel("cc", 24, 24, 1, FLAT, False, True)
    first = far.seek(10**9 + 7)
    y = far.process(np.ones(3000, np.complex64))
    assert_close(y[200:], tone(1 / 24, first % 24 + np.arange(len(y)))[200:], 2e-4)


@pytest.mark.parametrize("cycles", [0, 1, -2, 3, 0.5, 1.5, 0.25, 0.75, -1.25, 2.75])
@pytest.mark.parametrize("ratio", [1 / 4, 1 / 3.3, 2.7])
def test_each_special_case_equals_the_general_structure(cycles, ratio):
    c, x = np.random.default_rng(2).standard_normal((4, 6)), noise(700)
    centre = cycles * min(ratio, 1)
    special, general = (in_pieces(kernel("cc", 1, ratio, f, farrow.poly_filter(c),
                                         modulator="polynomial"), x, [3, 50, 301])
                        for f in (centre, centre + 1e-11))
    assert_close(special, general)
    assert_close(special, modulated_sum(x, ratio, centre, c))


@pytest.mark.parametrize("fit", ["chebyshev", "taylor"])
@pytest.mark.parametrize("segments", [6, 7])
def test_a_rough_polynomial_is_that_of_design_modulate(fit, segments):
    f = farrow.poly_filter(np.random.default_rng(3).standard_normal((3, segments)))
    bandpass, x = design.modulate(f, 0.83, 3, fit), noise(900, kind="ff")
    assert bandpass.degree == 5
    for ratio, plain in [(2.7, farrow.kernel.resampler_ff), (0.27, farrow.kernel.decimator_ff)]:
        made = kernel("ff", 1, ratio, 0.83 * min(ratio, 1), f, modulator="polynomial",
                      modulator_degree=3, modulator_fit=fit)
        assert_close(whole(made, x), whole(plain(1, ratio, bandpass), x))


def papers_prototype():
    return design.minimax(14, 4, [design.band(0, 0.3, 1), design.band(0.5, np.inf, 0, 120)])


def leak_db(filter, centre):
    freq = np.linspace(0, 14, 7000)
    levels = np.abs(transform(filter.coefficients, freq))
    return -20 * np.log10(levels[np.abs(freq - centre) >= 0.5].max())


@pytest.mark.parametrize("centre, degree, taylor, chebyshev",
                         [(0.75, 7, 49.7, 66.4), (2, 19, 63.8, 67.9)])
def test_the_papers_examples(centre, degree, taylor, chebyshev):
    prototype = papers_prototype()
    for fit, expected in [("taylor", taylor), ("chebyshev", chebyshev)]:
        assert leak_db(design.modulate(prototype, centre, degree, fit), centre) == (
            pytest.approx(expected, abs=1))
    # The block's response to an impulse, finely sampled, is the filter itself.
    block = farrow.bandpass_ff(1, 64, centre, prototype, modulator="polynomial",
                               modulator_degree=degree)
    y = run(block, np.eye(1, 20, 10, np.float32)[0]).data
    freq, levels = np.fft.rfftfreq(1 << 16, 1 / 64), np.abs(np.fft.rfft(y, 1 << 16)) / 64
    assert np.abs(levels[np.abs(freq - centre) <= 0.3] - 1).max() < 0.1
    assert levels[np.abs(freq - centre) >= 0.5].max() < 1e-3


def test_a_prototype_makes_up_for_its_modulator():
    spec = farrow.filter_spec(0.3, 0.5, 60, 1)
    plain = design.minimax(14, 4, design.bands(spec))
    aware = design.modulated_prototype(14, 4, spec, 0.75, 7, "taylor")
    assert leak_db(design.modulate(plain, 0.75, 7, "taylor"), 0.75) < 52
    bandpass = design.modulate(aware, 0.75, 7, "taylor")
    assert leak_db(bandpass, 0.75) > 60
    gains = np.abs(transform(bandpass.coefficients, np.linspace(0.45, 1.05, 200)))
    assert np.abs(20 * np.log10(gains)).max() < 0.5


def test_modulate_up_to_three_cycles_a_segment():
    f, t = design.lowpass(), np.linspace(-9, 9, 999)
    assert_close(design.modulate(f, 3, attenuation_db=130, phase=0.4).impulse_response(t),
                 2 * f.impulse_response(t) * np.cos(6 * np.pi * t + 0.4), 1e-8)


def lines_of(made, kind, ratio, freq, outputs):
    """Sends a tone, and returns the gains at these output frequencies and the worst other line."""
    skip = int(made.latency()) + 2
    n = np.arange(2 * skip + int(1500 / min(ratio, 1)))
    y = whole(made, 2 * tone(freq, n).real if kind[0] == "f" else tone(freq, n))
    k = np.arange(int(skip * ratio) + 1, int((len(n) - skip) * ratio))
    y, gains = y[k] * (2 if kind == "cf" else 1), []
    for out in outputs:
        gains.append(split_tone(y, k / ratio, out)[0])
        y = y - gains[-1] * tone(out, k / ratio)
    return gains, split_tone(y, k, None)[1]


@pytest.mark.parametrize("kind, translate, from_baseband", FORMS[:3] + FORMS[4:])
@pytest.mark.parametrize("ratio", [1 / 13.7, 1 / 2, 1, 9.3])
def test_swept_tones_meet_the_specification(every_back_end, kind, translate, from_baseband, ratio):
    spec, lower = farrow.filter_spec(0.12, 0.2, 90, 0.05), min(ratio, 1)
    rng = np.random.default_rng(4)

    def clear(centre, rate):
        return abs(centre / rate - round(2 * centre / rate) / 2) * rate > 0.2 * lower

    centres = [c for c in [0, 20 * lower, *rng.uniform(-20, 20, 200) * lower]
               if (kind[0] == "c" or clear(c, 1)) and (kind[1] == "c" or clear(c, ratio))]
    for centre in centres[:5]:
        made = kernel(kind, 1, ratio, centre, spec, translate, from_baseband)
        for offset in np.array([-0.12, 0.12, rng.uniform(-0.12, 0.12)]) * lower:
            out = offset + centre * (not translate)
            gains, spur = lines_of(made, kind, ratio, offset + centre * (not from_baseband),
                                   [out, -out] if kind[1] == "f" else [out])
            assert abs(20 * np.log10(abs(gains[0]))) <= 0.025 and abs(np.angle(gains[0])) < 1e-4
            assert spur <= 10 ** (-90 / 20)
        for offset in np.array([-0.2, 0.2, rng.uniform(0.2, 0.5)]) * lower:
            freq = offset + centre * (not from_baseband)
            mirror = (freq + centre + 0.5) % 1 - 0.5  # from the centre, of a real tone's other half
            if kind[0] == "c" or abs(mirror) > 0.21 * lower:
                assert lines_of(made, kind, ratio, freq, [])[1] <= 10 ** (-90 / 20)


def test_the_mixers_leave_130_db_alone(every_back_end):
    spec = farrow.filter_spec(attenuation_db=130)
    for modulator in ["exact", "polynomial"]:
        for ratio, centre in [(0.0731, 0.2113), (3.37, 2.917)]:
            made = kernel("cc", 1, ratio, centre, spec, modulator=modulator)
            freq = centre + 0.39 * min(ratio, 1)
            assert lines_of(made, "cc", ratio, freq, [freq])[1] <= 10 ** (-130 / 20)


@pytest.mark.parametrize("modulator", ["exact", "polynomial"])
@pytest.mark.parametrize("ratio", [0.05, 2.3])
@pytest.mark.parametrize("ramp", [0, 700])
def test_retuning_keeps_the_phase(every_back_end, modulator, ratio, ramp):
    count, first, last = 6000, 0.071, -0.0413
    knee = np.clip((np.arange(count * 100) + 0.5) / 100 - 2000, 0, ramp or 1e-9) / (ramp or 1e-9)
    fine = np.concatenate([[0], np.cumsum(first + (last - first) * knee)]) / 100
    steps = {4000: ratio * 1.0001}
    times = output_times(ratios_of(ratio, steps, count))
    at_inputs, at_outputs = fine[:-1:100], np.interp(times * 100, np.arange(len(fine)), fine)
    for translate, from_baseband in [(False, False), (True, False), (False, True)]:
        x = tone(1, at_inputs * (not from_baseband))
        made = kernel("cc", 1, ratio, first, FLAT, translate, from_baseband, modulator=modulator,
                      ramp=ramp)
        parts = [made.process(x[:2000])]
        made.set_center_freq(last)
        parts += [made.process(piece) for piece in np.split(x[2000:4000], [1, 2, 333])]
        made.set_ramp(0)
        made.set_output_rate(steps[4000])
        y = np.concatenate([*parts, whole(made, x[4000:])])
        error = np.abs(y - tone(1, at_outputs * (not translate)))
        assert error[(times > 300) & (times < count - 300)].max() < 2e-4
        assert made.center_freq() == last


@pytest.mark.parametrize("filter", [FLAT, design.lowpass(FLAT)], ids=["spec", "given"])
def test_live_rates_across_1(filter):
    made, centre = kernel("fc", 1, 1.5, 0.25, filter, True), 0.25
    steps, x = {1500: 0.2, 3000: 3}, 2 * tone(centre + 0.01, np.arange(4500)).real
    made.set_output_rate(0.3)
    parts = []
    for start, piece in zip([0, 1500, 3000], np.split(x, 3)):
        made.set_output_rate({0: 0.3, **steps}[start])
        parts.append(made.process(piece))
    times = output_times(ratios_of(0.3, steps, 4500))
    y = np.concatenate([*parts, made.flush()])
    assert len(y) == len(times)
    assert np.abs(y - tone(0.01, times))[(times > 200) & (times < 2950)].max() < 0.02
    # At a ratio of 3 the band takes in the real tone's other half too.
    mirror = abs(design.lowpass(FLAT).frequency_response(0.51))
    assert np.abs(y - tone(0.01, times))[(times > 3100) & (times < 4400)].max() > mirror / 2


def test_rx_freq_is_corrected_and_follows_retunes():
    tags = [Tag(0, "rx_freq", 100e6), Tag(1000, "farrow_cmd", {"center_freq": -2e4}),
            Tag(2000, "rx_freq", pmt.from_uint64(433_000_000)),
            Tag(3000, "rx_freq", 868e6), Tag(3000, "farrow_cmd", {"center_freq": 5e3})]
    output = run(farrow.bandpass_cc(1e6, 1e5, 3e4, translate=True), noise(4000), tags)
    assert [(t.offset, t.key, t.value) for t in output.tags()] == [
        (0, "rx_freq", 100.03e6), (100, "rx_freq", 99.98e6), (200, "rx_freq", 432.98e6),
        (300, "rx_freq", 868.005e6)]
    untranslated = run(farrow.bandpass_cc(1e6, 1e5, 3e4), noise(4000), tags)
    assert [t.value for t in untranslated.tags()] == [100e6, 433e6, 868e6]


@pytest.mark.parametrize("port", ["cmd", "freq"])
def test_a_double_click_retunes(port):
    x = noise(2000)
    with Live(farrow.bandpass_cc(1e6, 1e5, 0, translate=True), np.complex64) as live:
        live.send(x[:1000])
        live.post(pmt.cons(pmt.intern("freq"), pmt.from_double(2.5e5)), port)
        live.send(x[1000:])
    made = kernel("cc", 1e6, 1e5, 0, translate=True)
    head = made.process(x[:1000])
    made.set_center_freq(2.5e5)
    assert_close(live.output.data, np.concatenate([head, whole(made, x[1000:])]))
    assert [t[:3] for t in live.output.tags()] == [(100, "rx_freq", 2.5e5)]


@pytest.mark.parametrize("call, text", [
    (lambda: farrow.bandpass_cf(1e3, 8e3, 300), "is 300, but must be clear...from 400 to 3600"),
    (lambda: farrow.bandpass_cf(1e3, 8e3, -7700), "from 4400 to 7600"),
    (lambda: farrow.bandpass_ff(1e3, 8e3, 450), "from 500 to 3500"),
    (lambda: farrow.bandpass_cf(1e3, 1e3, 250), "no centre between 0 and 500 is"),
    (lambda: farrow.bandpass_cf(1e3, 8e3, 2e3).set_center_freq(0), "from 400 to 3600"),
    (lambda: farrow.bandpass_cf(1e3, 8e3, 2e3).set_output_rate(4100), "from 400 to 1650"),
    (lambda: farrow.bandpass_cc(1, 2, np.nan), "center_freq is nan"),
    (lambda: farrow.bandpass_cc(1, 2, 0).set_center_freq(np.inf), "center_freq is inf"),
    (lambda: farrow.bandpass_cc(0, 2, 0), "input_rate is 0"),
    (lambda: farrow.bandpass_cf(1, 8, 2, translate=True), "translate is true"),
    (lambda: farrow.bandpass_fc(1, 8, 2, from_baseband=True), "from_baseband is true"),
    (lambda: farrow.bandpass_cc(1, 2, 0, modulator="fast"), "modulator is 'fast'"),
    (lambda: farrow.bandpass_cc(1, 2, 0, modulator_degree=7), "must be 'polynomial'"),
    (lambda: farrow.bandpass_cc(1, 2, 9, modulator="polynomial"), "9 cycles...exact modulator"),
    (lambda: design.modulate(design.lagrange(3), 20), "20 cycles...exact modulator"),
    (lambda: design.modulate(design.lagrange(3), 1, fit="pade"), "fit is 'pade'")])
def test_errors(call, text):
    with pytest.raises(ValueError, match=".*".join(map(re.escape, text.split("...")))):
        call()
