# SPDX-License-Identifier: GPL-3.0-or-later
"""A poly_filter runs exactly as given."""
import numpy as np
import pytest
from gnuradio import farrow
from reference import assert_close, defining_sum, in_pieces, noise, whole

SHAPES = [(1, 0), (1, 2), (2, 1), (3, 3), (4, 3), (7, 2), (18, 5), (33, 9), (6, 12), (70, 4)]


def random_coefficients(segments, degree, symmetric, seed):
    c = np.random.default_rng(seed).standard_normal((degree + 1, segments))
    if symmetric:
        c = c + c[:, ::-1] * (-1.0) ** np.arange(degree + 1)[:, None]
    return c


@pytest.mark.parametrize("kind", ["cc", "ff"])
@pytest.mark.parametrize("symmetric", [False, True])
def test_resampler(every_back_end, kind, symmetric):
    for seed, shape in enumerate(SHAPES):
        c = random_coefficients(*shape, symmetric, seed)
        f = farrow.poly_filter(c)
        assert f.symmetric == symmetric or shape == (1, 0)
        for ratio in [0.0123, 0.11, 0.5, 0.7317, 1, 1.0884, 2, np.e, 12.37, 301.7]:
            x = noise(int(1500 / max(ratio, 1)) + 20, seed, kind)
            kernel = getattr(farrow.kernel, "resampler_" + kind)(1, ratio, f)
            assert_close(whole(kernel, x), defining_sum(x, ratio, c, 1))


@pytest.mark.parametrize("kind", ["cc", "ff"])
@pytest.mark.parametrize("symmetric", [False, True])
def test_decimator(every_back_end, kind, symmetric):
    for seed, shape in enumerate(SHAPES):
        c = random_coefficients(*shape, symmetric, seed)
        for ratio in [1, 0.97, 0.5, 1 / np.e, 0.2113, 0.1, 1 / 42.67, 1 / 1003.7, 1 / 9001.3]:
            x = noise(max(5000, int(6 / ratio)), seed, kind)
            kernel = getattr(farrow.kernel, "decimator_" + kind)(1, ratio, farrow.poly_filter(c))
            assert_close(whole(kernel, x), defining_sum(x, ratio, c, 1 / ratio))


@pytest.mark.parametrize("stretch", [2, 3, 8])
def test_stretch_multiplies_the_segment(every_back_end, stretch):
    c = random_coefficients(5, 3, False, stretch)
    f = farrow.poly_filter(c, stretch=stretch)
    x = noise(900)
    assert_close(whole(farrow.kernel.resampler_cc(1, 1.37, f), x),
                 defining_sum(x, 1.37, c, stretch))
    assert_close(whole(farrow.kernel.decimator_cc(1, 0.37, f), x),
                 defining_sum(x, 0.37, c, stretch / 0.37))


def test_random_shapes_ratios_and_call_sizes(every_back_end):
    rng = np.random.default_rng(5)
    for seed in range(150):
        c = random_coefficients(rng.integers(1, 25), rng.integers(0, 8), seed % 2, seed)
        ratio = 10 ** rng.uniform(-2.5, 2)
        transposed = ratio < 1 and seed % 3 > 0
        make = farrow.kernel.decimator_cc if transposed else farrow.kernel.resampler_cc
        x = noise(int(rng.uniform(1, 60) / min(ratio, 1)) + 1, seed)
        y = in_pieces(make(1, ratio, farrow.poly_filter(c)), x, rng.integers(1, 90, 7))
        assert_close(y, defining_sum(x, ratio, c, 1 / ratio if transposed else 1))


@pytest.mark.parametrize("name, ratio", [("resampler_ff", 1.1), ("resampler_ff", 0.7),
                                         ("resampler_ff", 25.1), ("resampler_ff", 4 / 3),
                                         ("decimator_ff", 0.1), ("decimator_ff", 0.7)])
def test_a_sample_near_a_joint_takes_one_side_whatever_the_calls(every_back_end, name, ratio):
    """No double holds these ratios, so their samples creep across joints that they seem to hit."""
    jumps = farrow.poly_filter([[1.0, -1.0]])
    x = noise(60_000, kind="ff")
    for creep in [0, 1e-15, -1e-15]:
        kernel = getattr(farrow.kernel, name)(1, ratio * (1 + creep), jumps)
        assert_close(in_pieces(kernel, x, [1, 7, 300]), whole(kernel, x))


def test_extreme_ratios(every_back_end):
    c = random_coefficients(4, 3, False, 1)
    f = farrow.poly_filter(c)
    x = noise(2, kind="ff")
    assert_close(farrow.resample(x, 1, 1e6, f), defining_sum(x, 1e6, c, 1))
    x = noise(2_000_001, kind="ff")
    assert_close(farrow.resample(x, 1e6, 1, f), defining_sum(x, 1e-6, c, 1))
    assert_close(whole(farrow.kernel.decimator_ff(1e6, 1, f), x), defining_sum(x, 1e-6, c, 1e6))
