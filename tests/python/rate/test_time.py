# SPDX-License-Identifier: GPL-3.0-or-later
"""The time base of the kernels and of farrow.resample."""
import numpy as np
import pytest
from gnuradio import farrow
from reference import assert_close, in_pieces, noise, output_count, tone, whole

RATIOS = [1 / 42.67, 0.2113, 0.7317, 1, 1.0884, 12.37]
SPECS = [farrow.filter_spec(), farrow.filter_spec(0.47, attenuation_db=100)]
each_chain = pytest.mark.parametrize("ratio, spec", [(r, s) for r in RATIOS for s in SPECS])


def test_any_consistent_unit_works():
    x = noise(500)
    for scale in [1e-300, 48000, 1e300]:
        assert_close(farrow.resample(x, scale, 1.25 * scale), farrow.resample(x, 1, 1.25))


@each_chain
def test_there_is_no_delay(every_back_end, ratio, spec):
    width = 6 / min(ratio, 1)
    n = np.arange(int(60 * width))
    y = farrow.resample(np.exp(-((n / width - 30) ** 2)), 1, ratio, spec)
    centre = np.sum(y * np.arange(len(y)) / ratio) / np.sum(y)
    assert centre == pytest.approx(30 * width, abs=1e-3 * width)


@each_chain
def test_the_signal_is_zero_before_and_after(ratio, spec):
    x = noise(700)
    lead = 10000 if ratio != 1 / 42.67 else 4267  # a whole number of outputs
    padded = farrow.resample(np.pad(x, (lead, 5000)), 1, ratio, spec)
    y = farrow.resample(x, 1, ratio, spec)
    assert_close(y, padded[round(lead * ratio):][:len(y)])


@each_chain
def test_counts_are_exact_from_no_samples_up(ratio, spec):
    kernel = farrow.kernel.resampler_ff(1, ratio, spec)
    for count in [0, 1, 2, 3, 7, 17, 100, 4267, 10000]:
        x = noise(count, kind="ff")
        y = whole(kernel, x)
        assert len(y) == output_count(count, 1, ratio)
        assert_close(y, farrow.resample(np.pad(x, (0, 3000)), 1, ratio, spec)[:len(y)])


@pytest.mark.parametrize("count, rates, outputs", [
    (10, (1, 0.1), 1), (11, (1, 0.1), 2), (30, (0.3, 0.01), 1), (3, (3, 1), 1),
    (48000, (48000, 44100), 44100), (10, (1, 0.1 + 1e-14), 2), (10, (1, 1.1), 11),
    (1_000_000, (1, 1e-6), 1), (1_000_001, (1, 1e-6), 2)])
def test_a_product_all_but_whole_counts_as_whole(count, rates, outputs):
    assert len(farrow.resample(np.ones(count), *rates)) == outputs


@each_chain
def test_output_does_not_depend_on_the_calls(every_back_end, ratio, spec):
    x = noise(3000)
    kernel = farrow.kernel.resampler_cc(1, ratio, spec)
    expected = farrow.resample(x, 1, ratio, spec)
    for sizes in [[1], [2, 0, 31], [257, 1024]]:
        assert_close(in_pieces(kernel, x, sizes), expected)


@each_chain
def test_no_output_waits_longer_than_the_latency(ratio, spec):
    kernel = farrow.kernel.resampler_cc(1, ratio, spec)
    latency = kernel.latency()
    assert isinstance(latency, float)
    n = np.arange(1, int(latency + 40 / min(ratio, 1)))
    given = np.cumsum([len(kernel.process([1])) for _ in n])
    assert np.all(given >= np.floor((n - 1 - latency) * ratio))
    assert np.max(n - given / ratio) > 0.9 * latency


@each_chain
def test_nothing_reaches_further_than_the_latency(every_back_end, ratio, spec):
    kernel = farrow.kernel.resampler_ff(1, ratio, spec)
    middle = int(kernel.latency()) + 100
    for bad in [np.nan, np.inf]:
        x = np.ones(2 * middle + 200)
        clean = whole(kernel, x)
        x[middle] = bad
        y = whole(kernel, x)
        far = np.abs(np.arange(len(y)) / ratio - middle) > kernel.latency() + 1e-6
        assert not np.isfinite(y).all()
        assert np.array_equal(y[far], clean[far])


def test_a_long_stream_does_not_drift():
    ratio = 1 / np.pi
    kernel = farrow.kernel.resampler_cc(1, ratio)
    x = tone(1 / 16, np.arange(1 << 20)).astype(np.complex64)
    total = 0
    for _ in range(64):
        y = kernel.process(x)
        total += len(y)
    k = np.arange(total - 5000, total)
    assert abs(np.angle(np.mean(y[-5000:] * tone(-1 / 16, k / ratio)))) < 1e-6


@each_chain
def test_keep_ringing_adds_both_ends(ratio, spec):
    x = noise(200)
    plain = farrow.resample(x, 1, ratio, spec)
    rung = farrow.resample(x, 1, ratio, spec, keep_ringing=True)
    extra = (len(rung) - len(plain)) // 2
    latency = farrow.kernel.resampler_cc(1, ratio, spec).latency()
    assert extra == pytest.approx(latency * ratio + 0.5, abs=0.501)
    lead = 10000 if ratio != 1 / 42.67 else 4267
    padded = farrow.resample(np.pad(x, (lead, 9000)), 1, ratio, spec)
    start = round(lead * ratio) - extra
    assert_close(rung, padded[start:start + len(rung)])
    assert not padded[:start].any() and not padded[start + len(rung):].any()
