# SPDX-License-Identifier: GPL-3.0-or-later
"""The bridge's judge of its source, on simulated time."""
import re
import warnings

import numpy as np
import psutil
import pytest
from gnuradio import farrow
from two_clocks import Side, breaks, carrier, simulate

RATE, TICK = 48000, 0.01


def play(kernel, arrivals, seconds, lump):
    """A lump is at hand at each of these times, and waits if it is not accepted."""
    x, pushed, parts = carrier(np.arange(len(arrivals) * lump)), 0, []
    for now in np.arange(0, seconds, TICK):
        while pushed < len(x) and arrivals[pushed // lump] <= now:
            count = kernel.accepts(lump - pushed % lump)
            if count == 0:
                break
            kernel.push(x[pushed:pushed + count], max(arrivals[pushed // lump], now - TICK))
            pushed += count
        parts.append(kernel.pull(round(TICK * RATE), now))
    return np.concatenate(parts)


def heard(y):
    return np.count_nonzero(np.abs(y) > 0.5) / RATE


@pytest.mark.parametrize("speed", [1.02, 1.1, 1.5, 3, 1000])
@pytest.mark.parametrize("stall", [0, 0.3, 1.2, 5])
@pytest.mark.parametrize("latency, lump", [(0.1, 800), (0.1, 64), (0.5, 4096)])
def test_nothing_of_a_file_is_lost(speed, stall, latency, lump):
    count = 30 * RATE // lump
    arrivals = (np.arange(count) + 1) * lump / RATE / speed + stall * (np.arange(count) > 0)
    kernel = farrow.kernel.clock_bridge_cc(RATE, RATE, latency)
    y = play(kernel, arrivals, 32 + stall, lump)
    # At 2% fast it passes for a clock at first, and is steered for a few seconds.
    assert heard(y) == pytest.approx(count * lump / RATE, abs=0.03 if speed < 1.1 else 0.012)
    assert len(breaks(y)) <= 1 + (stall > 0) and kernel.overruns() == 0
    if speed >= 1.5:
        assert kernel.input_has_clock() is False and kernel.clock_error_ppm() == 0


@pytest.mark.parametrize("seed", range(12))
def test_a_radio_is_never_taken_for_a_file(seed):
    rng = np.random.default_rng(seed)
    lump, jitter = rng.choice([64, 1024, 4096]), rng.choice([1e-4, 3e-3, 0.015])
    sent = (np.arange(60 * RATE // lump) + 1) * lump / RATE / (1 + rng.uniform(-2e-3, 2e-3))
    kernel = farrow.kernel.clock_bridge_cc(RATE, RATE, 0.35)
    y = play(kernel, np.maximum.accumulate(sent + rng.exponential(jitter, len(sent))), 59, lump)
    assert kernel.input_has_clock() is True and len(breaks(y)) == 0
    assert kernel.delay() == pytest.approx(0.35, abs=0.01)


def test_the_judge_goes_on_when_a_file_takes_the_radios_place_and_gives_it_back():
    lump, kernel, verdicts = 480, farrow.kernel.clock_bridge_ff(RATE, RATE), []
    for tick in range(3000):
        is_file = 1000 <= tick < 2000
        for _ in range(3 if is_file else 1):
            kernel.push(np.ones(kernel.accepts(lump)), tick * TICK)
        kernel.pull(lump + (tick == 2000) * lump, tick * TICK)
        verdicts.append((kernel.input_has_clock(), kernel.overruns()))
    assert [verdicts[tick] for tick in (999, 1999, 2999)] == [(True, 0), (False, 0), (True, 1)]
    assert kernel.delay() == pytest.approx(0.1, abs=0.015)


@pytest.mark.parametrize("told, accepted", [(None, False), (False, False), (True, True)])
def test_the_users_word_stands(told, accepted):
    kernel = farrow.kernel.clock_bridge_ff(RATE, RATE, input_has_clock=told)
    assert kernel.input_has_clock() is told
    assert (kernel.accepts(10 * RATE) == 10 * RATE) == accepted


def test_a_source_that_is_said_to_have_no_clock_is_not_steered():
    kernel = farrow.kernel.clock_bridge_cc(RATE, RATE, input_has_clock=False)
    y = simulate(kernel, Side(RATE, ppm=1000), Side(RATE), 20, carrier)[RATE:]
    # The carrier repeats in 1000 samples, if the ratio is exactly 1.
    assert np.angle(np.vdot(y[:-1000], y[1000:].astype(complex))) == pytest.approx(0, abs=1e-4)


def test_a_kernels_output_always_has_a_clock():
    assert farrow.kernel.clock_bridge_ff(RATE, RATE).output_has_clock() is True
    with pytest.raises(ValueError, match="output_has_clock"):
        farrow.kernel.clock_bridge_ff(RATE, RATE, output_has_clock=False)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("stall, speed", [(0.15, np.inf), (0.5, np.inf), (0.3, 2)])
def test_the_advised_latency_covers_a_network_that_stalls_and_catches_up(stall, speed, seed):
    rng = np.random.default_rng(seed)
    sent = (np.arange(2100) + 1) * 0.02 / 1.00005
    came = sent + rng.exponential(0.01, len(sent))
    for start in np.cumsum(rng.uniform(2, 5, 20)):
        came = np.where(sent < start, came,
                        np.maximum(came, start + stall + (sent - start) / speed))
    came = np.maximum.accumulate(came)
    with pytest.warns(RuntimeWarning, match="latency is 0.1 s") as caught:
        play(first := farrow.kernel.clock_bridge_cc(RATE, RATE), came, 40, 960)
    assert len(caught) <= 4 and all("latency is" in str(each.message) for each in caught)
    assert stall < first.safe_latency() < stall + 0.2
    advised = float(re.search(r"Set it to (\S+)", str(caught[-1].message))[1])
    assert 1 <= advised / first.safe_latency() < 1.2
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        y = play(second := farrow.kernel.clock_bridge_cc(RATE, RATE, first.safe_latency()), came,
                 40, 960)
    assert (second.underruns(), second.overruns(), len(breaks(y))) == (0, 0, 0)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("told", [None, True])
def test_all_of_each_over_is_heard(seed, told):
    rng = np.random.default_rng(seed)
    packets, pauses = rng.choice([3, 15, 50, 400], 12), rng.choice([0.12, 0.3, 2, 10], 12)
    sent = 0.02 * (np.arange(packets.sum()) + 1) + np.repeat(np.cumsum(pauses), packets)
    came = np.maximum.accumulate(sent + rng.exponential(0.003, len(sent)))
    kernel = farrow.kernel.clock_bridge_cc(RATE, RATE, input_has_clock=told)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        y = play(kernel, came, came[-1] + 1, 960)
    # The fades at the two ends of an over make up for each other, and steering moves 0.2%.
    assert heard(y) == pytest.approx(0.02 * len(sent), rel=0.002) and kernel.overruns() == 0


def test_its_memory_stays_within_1_gib():
    before = psutil.Process().memory_info().vms
    kernel = farrow.kernel.clock_bridge_cc(67e6, 48e3, 1)
    assert 0.9 < (psutil.Process().memory_info().vms - before) / 2**30 < 1.3 and kernel.latency()
