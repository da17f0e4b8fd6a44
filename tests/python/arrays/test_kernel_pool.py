# SPDX-License-Identifier: GPL-3.0-or-later
"""A repeated farrow.resample reuses its kernel, and nobody can tell but by the time."""
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from gnuradio import farrow
from gnuradio.farrow import _kernel_pool
from reference import noise, whole


@pytest.fixture
def made(monkeypatch):
    """The arguments of each real resampler that has been made."""
    calls, make = [], farrow.kernel.resampler_ff

    def counted(*arguments, **keywords):
        calls.append(arguments)
        return make(*arguments, **keywords)

    monkeypatch.setattr(_kernel_pool, "_idle", {})
    monkeypatch.setattr(farrow.kernel, "resampler_ff", counted)
    return calls


@pytest.mark.parametrize("filter", [lambda: None, lambda: farrow.filter_spec(0.455, 0.5, 120, 0.01),
                                    lambda: farrow.design.lagrange(3)])
def test_equal_arguments_make_one_kernel_which_remembers_nothing(made, filter):
    signals = [noise(count, count, "ff") for count in (1000, 1, 5000, 1000)]
    signals[2][-5] = np.nan
    results = [farrow.resample(x, 48000, 16000, filter()) for x in signals]
    assert len(made) == 1
    for x, y in zip(signals, results):
        expected = whole(farrow.kernel.resampler_ff(48000, 16000, filter()), x)
        assert np.allclose(y, expected, atol=1e-5, equal_nan=True)


def test_any_other_argument_makes_another(made):
    x = noise(500, kind="ff")
    for keywords in [{}, {"keep_ringing": True}, {"backend": "volk"}, {"rate_range": 0.1},
                     {"filter": farrow.filter_spec(0.3)}, {"filter": farrow.filter_spec(0.31)}]:
        farrow.resample(x, 3, 2, **keywords)
    assert len(made) == 6


def test_only_the_last_few_are_kept(made):
    rates = range(1, _kernel_pool.MOST_KEPT + 2)
    for rate in [*rates, *rates[1:], rates[0]]:
        farrow.resample(np.ones(9), 5, rate)
    assert [arguments[1] for arguments in made] == [*rates, rates[0]]


def test_a_rate_may_be_an_array_which_is_no_key(made):
    x = noise(500, kind="ff")
    assert np.array_equal(farrow.resample(x, np.array(3.0), 2), farrow.resample(x, 3, 2))


def test_threads_never_share_one():
    signals = [noise(20_000, seed) for seed in range(40)]
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda x: farrow.resample(x, 48000, 44100), signals))
    for x, y in zip(signals, results):
        assert np.array_equal(y, farrow.resample(x, 48000, 44100))
