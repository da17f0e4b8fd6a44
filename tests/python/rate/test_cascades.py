# SPDX-License-Identifier: GPL-3.0-or-later
"""A cascade runs as the defining sum of its whole response, forwards and transposed."""
import numpy as np
import pytest
from gnuradio import farrow
from gnuradio.farrow import design
from reference import (assert_close, assert_meets, defining_sum, in_pieces, noise, response,
                       transform)


def flattened(stages, coefficients):
    """The one table with the same response, in segments of one sample at the raised rate."""
    taps = np.ones(1)
    for factor, stage in stages:
        spread = np.zeros((len(taps) - 1) * factor + 1)
        spread[::factor] = taps
        taps = np.convolve(spread, stage)
    return np.array([np.convolve(row, taps) for row in coefficients])


@pytest.mark.parametrize("seed", range(30))
def test_random_cascades(every_back_end, seed):
    rng = np.random.default_rng(seed)
    stages = [(int(rng.integers(1, 5)), rng.standard_normal(rng.integers(1, 14)))
              for _ in range(rng.integers(1, 4))]
    if seed % 2:
        stages = [(factor, taps + taps[::-1]) for factor, taps in stages]
    c = rng.standard_normal(rng.integers(1, 6, 2))
    f = farrow.cascade(stages, farrow.poly_filter(c))
    flat, kind = flattened(stages, c), ["cc", "ff"][seed % 3 % 2]
    for name, ratio in [("resampler", 10 ** rng.uniform(-1.5, 1.3)),
                        ("decimator", 10 ** rng.uniform(-1.5, 0)), ("decimator", 1)]:
        x = noise(int(rng.uniform(1, 2500)), seed, kind)
        kernel = getattr(farrow.kernel, f"{name}_{kind}")(1, ratio, f)
        segment = (1 if name == "resampler" else 1 / ratio) / f.factor
        assert_close(in_pieces(kernel, x, [1, 2, 5, 3000][seed % 4:]),
                     defining_sum(x, ratio, flat, segment))
        assert kernel.latency() == pytest.approx(flat.shape[1] * segment / 2)

    t = rng.uniform(-0.6, 0.6, 99) * f.length
    assert_close(f.impulse_response(t), f.factor * response(flat, t * f.factor), 1e-11)
    assert_close(f.frequency_response(t / f.length), transform(flat, t / f.length / f.factor), 1e-9)


def test_the_largest_cascade(every_back_end):
    stages = [(16, noise(200, 1, "ff")), (16, noise(4001, 2, "ff"))]
    f = farrow.cascade(stages, design.lagrange(1))
    flat, x = flattened(stages, design.lagrange(1).coefficients), noise(300)
    assert_close(in_pieces(farrow.kernel.resampler_cc(1, 0.9, f), x, [300]),
                 defining_sum(x, 0.9, flat, 1 / 256))
    y = in_pieces(farrow.kernel.decimator_cc(1, 0.9, f, keep_ringing=True), x, [300])
    assert_close(y[15:-15], defining_sum(x, 0.9, flat, 1 / 256 / 0.9))


def test_a_joint_design_meets_its_specification_in_both_blocks(every_back_end):
    spec = farrow.filter_spec(0.4, None, 80, 0.02)
    f = design.two_stage([2, 2], [40, 7], 4, 3, design.bands(spec))
    assert_meets(farrow.kernel.resampler_cc(1, np.e, f), spec, np.e)
    assert_meets(farrow.kernel.decimator_cc(1, 1 / np.pi, f), spec, 1 / np.pi)
