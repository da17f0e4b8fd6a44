# SPDX-License-Identifier: GPL-3.0-or-later
"""A signal in parts, by a kernel's seek and by Dask, against the whole of it."""
from fractions import Fraction

import numpy as np
import pytest
from gnuradio import farrow
from gnuradio.farrow import design
from reference import assert_close, noise, whole

RATIOS = [1, 160 / 147, 0.5, 1 / 3, 0.7317, 0.2113, 1 / 42.67, 2.7183, 1e-3]


def exact_tone(freq, begin, step, count):
    return np.exp(2j * np.pi * (float(freq * begin % 1) + float(freq * step) * np.arange(count)))


@pytest.mark.parametrize("ratio", RATIOS)
@pytest.mark.parametrize("start", [1, -1001, 10**9 + 7, 2**44 + 1])
def test_a_seek_keeps_the_time_and_the_phase(ratio, start):
    center, offset = 0.123456789, 0.3 * min(ratio, 1)
    kernel = farrow.kernel.bandpass_cc(1, ratio, center, translate=True)
    first = kernel.seek(start)
    assert -0.05 < first - start * Fraction(ratio) < 1

    count = int(400 / min(ratio, 1))
    y = whole(kernel, exact_tone(Fraction(center) + Fraction(offset), start, 1, count))
    expected = exact_tone(Fraction(offset), first / Fraction(ratio), 1 / Fraction(ratio), len(y))
    assert_close(y[100:-100], expected[100:-100], 0.007)
    fresh = farrow.kernel.bandpass_cc(1, ratio, center, translate=True)
    assert_close(whole(kernel, noise(count)), whole(fresh, noise(count)))


@pytest.mark.parametrize("place", [-2**60, 2**60])
def test_a_seek_out_of_range(place):
    with pytest.raises(ValueError, match="input is"):
        farrow.kernel.resampler_ff(1, 2).seek(place)


def test_a_tuner_bank_refuses_that_too():
    with pytest.raises(ValueError, match="input is"):
        farrow.kernel.tuner_bank_cc(1, [(0, 0.1)]).seek(2**60)


# On the FFT's grid, off it, faster than the input, and so narrow that it takes a second stage.
CHANNELS = [(123_456.7, 25e3), (-3e5, 12_345.678), (7, 1.3e6, 5e5, 2e5), (4e5, 1000, 100, 100)]


@pytest.mark.parametrize("structure", ["fft", "bandpass"])
@pytest.mark.parametrize("start", [1, -100_001, 10**9 + 7, 2**44 + 1])
def test_a_tuner_banks_seek_keeps_the_time_and_the_phase(structure, start):
    bank = farrow.kernel.tuner_bank_cc(1e6, CHANNELS, structure=structure)
    assert ("; then" in bank.describe()) == (structure == "fft")
    count, offset = 4 * bank.overlap(), 31
    for index, (center, rate, *_) in enumerate(CHANNELS):
        first = bank.seek(start)[index]
        assert -0.05 < first - start * Fraction(rate) / 10**6 < 1
        x = exact_tone((Fraction(center) + offset) / 10**6, start, 1, count)
        y = np.concatenate([bank.process(x)[index], bank.flush()[index]])
        expected = exact_tone(offset / Fraction(rate), first, 1, len(y))
        assert_close(y[len(y) // 4:-len(y) // 4], expected[len(y) // 4:-len(y) // 4], 0.007)


@pytest.mark.parametrize("structure", ["fft", "bandpass"])
@pytest.mark.parametrize("seed", range(3))
def test_a_tuner_bank_in_parts_leaves_no_seam(structure, seed):
    bank = farrow.kernel.tuner_bank_fc(1e6, CHANNELS[:2] + CHANNELS[3:], structure=structure)
    x, more = noise(5 * bank.overlap(), kind="ff"), bank.overlap()
    expected = [np.concatenate(parts) for parts in zip(bank.process(x), bank.flush())]
    cuts = [0, *sorted(np.random.default_rng(seed).integers(0, len(x), 3)), len(x)]
    for begin, end in zip(cuts, cuts[1:]):
        spans, place = list(zip(bank.seek(begin), bank.seek(end))), max(0, begin - more)
        for start, *parts, (first, last), y in zip(
                bank.seek(place), bank.process(x[place:end + more]), bank.flush(), spans, expected):
            assert np.allclose(np.concatenate(parts)[first - start:last - start], y[first:last],
                               0, 1e-5)


@pytest.mark.parametrize("kind", ["cc", "ff"])
def test_a_band_out_of_an_array(kind):
    x = noise(3000, kind=kind)
    make = farrow.kernel.bandpass_cc if kind == "cc" else farrow.kernel.bandpass_fc
    y = farrow.resample(np.stack([x, 2 * x], axis=1), 48e3, 8e3, axis=0, center_freq=9e3)
    assert_close(y[:, 1], 2 * whole(make(48e3, 8e3, 9e3, translate=True), x))


@pytest.mark.parametrize("seed", range(40))
def test_a_dask_array_gives_the_same_values(seed):
    array = pytest.importorskip("dask.array")
    rng = np.random.default_rng(seed)
    length, axis = rng.choice([0, 1, 30, 20_000], p=[0.05, 0.05, 0.1, 0.8]), rng.integers(2)
    x = np.stack([noise(length, kind=rng.choice(["cc", "ff"]))] * 3, axis=1 - axis)
    keywords = {"axis": axis, "keep_ringing": rng.random() < 0.3,
                "center_freq": rng.choice([None, 0.2171]),
                "filter": rng.choice([None, None, design.lagrange(3),
                                      farrow.filter_spec(0.45, 0.5)])}
    if not keywords["keep_ringing"]:
        keywords["edges"] = ["zeros", "hold", "reflect"][seed // 2 % 3]
    sizes = np.diff([0, *sorted(rng.integers(0, length + 1, 6)), length])
    lazy = array.from_array(x, {axis: tuple(map(int, sizes)), 1 - axis: 2})
    expected = farrow.resample(x, 1, RATIOS[seed % len(RATIOS)], **keywords)
    y = farrow.resample(lazy, 1, RATIOS[seed % len(RATIOS)], **keywords)
    assert isinstance(y, array.Array) and (y.shape, y.dtype) == (expected.shape, expected.dtype)
    assert np.allclose(y.compute(), expected, 0, 2e-5)


def test_a_chunk_reads_only_its_neighbours():
    array = pytest.importorskip("dask.array")
    read = []

    def block(block_id=None):
        read.append(block_id[0])
        return np.ones(10_000, np.float32)

    x = array.map_blocks(block, chunks=((10_000,) * 1000,), meta=np.zeros(0, np.float32))
    y = farrow.resample(x, 48000, 44100)
    assert read == []
    assert_close(y.blocks[700].compute(), np.ones(y.chunks[0][700]), 0.007)
    assert sorted(read) == [699, 700, 701]


@pytest.mark.slow
def test_a_dask_array_in_other_processes(tmp_path):
    distributed, array = pytest.importorskip("distributed"), pytest.importorskip("dask.array")
    x, spec = noise(100_000), farrow.filter_spec(0.3)
    y = farrow.resample(array.from_array(x, 9999), 1, 0.377, spec, center_freq=0.1)
    with distributed.Client(n_workers=2, threads_per_worker=1, dashboard_address=None,
                            local_directory=tmp_path, set_as_default=False) as client:
        assert_close(client.compute(y).result(),
                     farrow.resample(x, 1, 0.377, spec, center_freq=0.1))
