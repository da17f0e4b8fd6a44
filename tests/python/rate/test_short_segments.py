# SPDX-License-Identifier: GPL-3.0-or-later
"""A little below a ratio of 1, a filter runs from a table of many straight segments."""
from fractions import Fraction

import numpy as np
import pytest
from gnuradio import farrow
from reference import assert_close, assert_meets, in_pieces, noise, output_times, tone, whole

SPECS = [farrow.filter_spec(), farrow.filter_spec(0.4, None, 100),
         farrow.filter_spec(0.35, None, 90, 0.01)]


def from_a_table(ratio, spec, kind="cc", **keywords):
    kernel = getattr(farrow.kernel, f"resampler_{kind}")(1, ratio, spec, **keywords)
    assert "in short segments" in kernel.describe()
    return kernel


@pytest.mark.parametrize("ratio, spec", [
    (0.56713, SPECS[0]), (0.70711, SPECS[0]), (0.83113, SPECS[0]), (0.77003, SPECS[1]),
    (0.91287, SPECS[1]), (0.61803, SPECS[2])], ids=str)
def test_it_meets_the_specification_over_its_range(every_back_end, ratio, spec):
    kernel = from_a_table(ratio, spec)
    for steered in ratio * np.array([1, 0.999, 1.001]):
        kernel.set_output_rate(steered)
        kernel.reset()
        assert_meets(kernel, spec, steered)
    assert "in short segments" in kernel.describe()


@pytest.mark.parametrize("off", [-9e-4, -3e-4, 1e-5, 9e-4])
@pytest.mark.parametrize("fraction",
                         ["2/3", "3/4", "5/7", "7/10", "8/11", "7/12", "11/16", "19/27"])
def test_and_when_it_is_steered_to_a_fraction_where_spurs_add_up(fraction, off):
    ratio = float(Fraction(fraction))
    kernel = from_a_table(ratio * (1 + off), SPECS[0])
    kernel.set_output_rate(ratio)
    kernel.reset()
    assert_meets(kernel, SPECS[0], ratio, tones=40)


@pytest.mark.parametrize("kind", ["cc", "ff"])
def test_call_sizes_and_back_ends_change_nothing(every_back_end, kind):
    x = noise(5000, kind=kind)
    expected = whole(from_a_table(0.70711, SPECS[0], kind, backend="volk"), x)
    for sizes in [[5000], [1], [2, 5, 130, 1031]]:
        assert_close(in_pieces(from_a_table(0.70711, SPECS[0], kind), x, sizes), expected, 2e-6)


def test_the_ratio_port_steers_it(every_back_end):
    n = np.arange(6000)
    ratios = np.float32(0.77003 * (1 + 9e-4 * np.sin(n / 300)))
    kernel = from_a_table(0.77003, SPECS[0], ratio_port=True)
    y = kernel.process(tone(0.2, n), ratios)
    assert np.abs(y - tone(0.2, output_times(ratios)[:len(y)]))[50:].max() < 0.006


@pytest.mark.parametrize("ratio, attenuation_db", [(0.44171, 40), (0.44171, 60), (0.52001, 70)])
def test_a_table_is_never_too_long_for_its_loop(ratio, attenuation_db):
    """These come out longer than they are estimated, and would run at half the speed."""
    spec = farrow.filter_spec(attenuation_db=attenuation_db)
    kernel = farrow.kernel.resampler_cc(1, ratio, spec)
    assert "in short segments" not in kernel.describe()
    assert_meets(kernel, spec, ratio)
