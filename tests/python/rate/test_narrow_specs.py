# SPDX-License-Identifier: GPL-3.0-or-later
"""Specifications beyond the optimiser, the gain at 0 Hz, and what a block says of its response."""
import pickle

import numpy as np
import pytest
from gnuradio import farrow
from gnuradio.farrow import design, filter_spec, kernel
from masks import gain_and_spur
from reference import assert_meets, tone, whole


@pytest.mark.parametrize("make, ratio, spec", [
    (kernel.resampler_cc, 1, filter_spec(0.002, 0.003)),
    (kernel.resampler_cc, 0.91875, filter_spec(0.499)),
    (kernel.resampler_cc, 3.7, filter_spec(0.495, 0.5, 100, 0.01)),
    (kernel.resampler_cc, 0.25, filter_spec(0, 0.004)),
    (kernel.resampler_cc, 1 / 6, filter_spec(0, 0.5)),
    (kernel.decimator_cc, 0.0517, filter_spec(0.3, 0.302)),
    (kernel.decimator_cc, 0.9, filter_spec(0.48, 0.5, 120))])
def test_narrow_specifications_are_met(make, ratio, spec):
    assert_meets(make(1, ratio, spec), spec, ratio, tones=2, periods=600)


def test_aliases_stay_out_of_the_passband_across_the_range():
    made = kernel.resampler_cc(1, 0.25, rate_range=0.2)
    made.set_filter(filter_spec(0.4))
    for ratio in 0.247, 0.21:  # within what is left of the range, and then planned anew
        made.set_output_rate(ratio)
        flat = made.mask()[1][1]
        assert gain_and_spur(made, ratio - flat, False)[1] < 1e-4
        assert abs(gain_and_spur(made, flat, True)[0] - 1) < 0.006


def test_a_tuner_and_a_tuner_bank_take_them():
    spec = filter_spec.from_hz(96e3, 200, 300)
    tuner = kernel.bandpass_cc(96e3, 96e3, 5e3, spec, translate=True)
    bank = kernel.tuner_bank_cc(96e3, [(5e3, 96e3, 400, 100)], structure="bandpass")
    for offset, level in (-200, 1), (200, 1), (300, 0), (-20e3, 0):
        x = tone((5e3 + offset) / 96e3, np.arange(20_000))
        for y in tuner.process(x), bank.process(x)[0]:
            assert np.abs(np.abs(y[8000:]) - level).max() < (0.006 if level else 1e-4)


def test_a_passband_below_zero_counts_as_zero():
    assert filter_spec.from_hz(1.2e6, -360e3, 600e3) == filter_spec(0, 0.5)


@pytest.mark.parametrize("use", [
    design.lowpass, lambda spec: kernel.delay_cc(1, 10, spec),
    lambda spec: kernel.channelizer_cc(8, 1, 1, [0], spec),
    lambda spec: kernel.resampler_cc(1e3, 1, spec)])
def test_those_that_cannot_take_the_narrowest_say_so(use):
    with pytest.raises(ValueError, match="transition|length in segments"):
        use(filter_spec(0.001, 0.001001))


@pytest.mark.parametrize("edges, rate", [((7e3, 9e3), 25e3), ((5.5e3, 8.5e3), 25e3),
                                         ((20e3, 28e3), 50e3)])
def test_oversampled_channels_may_be_wider_than_their_spacing(edges, rate, tmp_path):
    spec = filter_spec.from_hz(12.5e3, *edges)
    for freq, level in (0, 1), (-edges[0], 1), (edges[0], 1), (edges[1], 0), (-41e3, 0):
        bank = kernel.channelizer_cc(100e3, 12.5e3, rate, [1], spec)
        y = whole(bank, tone((12.5e3 + freq) / 100e3, np.arange(8000)))[0, 300:-300]
        expected = level * tone(freq / rate, 300 + np.arange(len(y)))
        assert np.abs(y - expected).max() < (0.006 if level else 1e-4)
    design.save(spec, tmp_path / "wide.json")
    assert design.load(tmp_path / "wide.json") == pickle.loads(pickle.dumps(spec)) == spec
    with pytest.raises(ValueError, match="at most 12500 Hz"):
        kernel.channelizer_cc(100e3, 12.5e3, 12.5e3, [1], spec)
    with pytest.raises(ValueError, match="except in a filter bank"):
        kernel.resampler_cc(2, 1, spec)


@pytest.mark.parametrize("spec", [filter_spec(), filter_spec(0.45, 0.5, 100, 0.01),
                                  filter_spec(0.2, 0.5, 40, 1), filter_spec(0.47, 0.5, 60),
                                  filter_spec(0.005, 0.008)])
def test_the_gain_at_0_hz_is_exact(spec):
    for ratio in 1, 1 / 2, 1 / 4, 2 / 3, 3 / 4, 0.77003, 0.91875, 0.9973, 1.13171, 2, 12.37, 0.02:
        made = kernel.resampler_ff(1, ratio, spec)
        skip = int(made.latency() * ratio) + 2
        y = made.process(np.full(int((2 * skip + 3000) / ratio), 101325, np.float32))
        assert abs(y[skip:].mean(dtype=float) / 101325 - 1) < 2e-5, made.describe()


@pytest.mark.parametrize("made, tones", [
    (kernel.resampler_cc(48e3, 44.1e3, gain=2), [0, -9e3, 20e3, 23e3]),
    (kernel.resampler_cc(1, 0.77003), [0.1, 0.4]), (kernel.decimator_cc(50, 1), [0.3, 0.52]),
    (kernel.resampler_cc(1, 0.21, filter_spec(0.47, None, 100)), [0.05, -0.1]),
    (kernel.resampler_cc(1, 2.7183, design.lagrange(3)), [0.1, 0.45]),
    (kernel.bandpass_cc(1, 0.1, 0.2), [0.2, 0.245, 0.153])])
def test_the_response_is_that_of_the_samples(made, tones):
    got = [gain_and_spur(made, freq / made.input_rate(), True)[0] for freq in tones]
    assert np.abs(made.frequency_response(tones) - got).max() < 2e-4


def test_a_real_bandpass_responds_at_both_signs_and_a_raised_rate_shows_its_images():
    made = farrow.bandpass_ff(1, 1, 0.2, filter_spec(0.05, 0.1))
    assert np.allclose(np.abs(made.frequency_response([[0.2, -0.2], [0, 0.4]])),
                       [[1, 1], [0, 0]], atol=0.006)
    linear = farrow.resampler_cc(1, 8, design.lagrange(1))
    assert linear.frequency_response(0.8) == pytest.approx(np.sinc(0.8) ** 2)
    assert design.measure(linear).attenuation_db == pytest.approx(-40 * np.log10(np.sinc(0.6)))


@pytest.mark.parametrize("structure", ["fft", "bandpass"])
def test_a_tuner_channels_response_is_that_of_its_samples(structure):
    bank = kernel.tuner_bank_cc(480e3, [(1e4, 24e3), (-5e4, 16e3)], structure=structure)
    bank.set_bandwidth(1, 900, 300)
    for freq in -5e4, -5e4 + 560, -5e4 - 640:
        bank.reset()
        y = bank.process(tone(freq / 480e3, np.arange(60_000)))[1]
        assert abs(y[-1]) == pytest.approx(abs(bank.frequency_response(freq, 1)), abs=3e-4)
    assert bank.frequency_response([0, 1e4]).shape == (2, 2)


def test_measure_and_plot_take_blocks_and_kernels(tmp_path):
    blocks = [farrow.tunable_filter_ff(48e3, "bandstop", (950, 1050), 20, gain=2),
              kernel.resampler_cc(48e3, 44.1e3), farrow.bandpass_fc(1e6, 48e3, 2e5),
              farrow.resampler_cc(1, 3), farrow.tuner_bank_cc(1e6, [(0, 24e3), (1e5, 8e3, 500)])]
    for block in blocks:
        reached = design.measure(block)
        assert reached.ripple_db <= 0.1 and 80 <= reached.attenuation_db < 100, str(reached)
        assert len(design.plot(block, path=tmp_path / "one.png").axes) == 3
    assert design.measure(blocks[1], filter_spec(0.4, 0.5)).attenuation_db < 30
    both = design.plot({"ours": blocks[1], "other": blocks[3]}, path=tmp_path / "two.png")
    assert len(both.axes[0].lines) == 2
