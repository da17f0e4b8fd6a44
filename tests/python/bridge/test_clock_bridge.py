# SPDX-License-Identifier: GPL-3.0-or-later
"""The bridge's kernel, on simulated time. A tone's phase tells which input each output is."""
import re
import threading
import warnings

import numpy as np
import pytest
from gnuradio import farrow
from reference import assert_close, encoded, noise
from two_clocks import STEP, Side, breaks, carrier, inputs_at, simulate


@pytest.mark.parametrize("lumps_in, lumps_out", [((4096,), (4096,)), ((64,), (4096,)),
                                                 ((4096,), (64,)), ((64, 500, 4096), (64, 4096))])
@pytest.mark.parametrize("ppm", [-1000, 1000])
def test_it_holds_the_delay_and_the_pitch(lumps_in, lumps_out, ppm):
    source, sink = Side(48000, lumps_in, ppm, swing=(10, 1800)), Side(44100, lumps_out)
    kernel = farrow.kernel.clock_bridge_cc(48000, 44100, 0.2)
    y = simulate(kernel, source, sink, 150, carrier, seed=ppm % 7)[44100:]
    assert (kernel.underruns(), kernel.overruns(), len(breaks(y))) == (0, 0, 0)
    assert kernel.clock_error_ppm() == pytest.approx(ppm + 10 * np.cos(2 * np.pi / 12), abs=10)
    assert 0.08 < kernel.safe_latency() < 0.2

    places = inputs_at(y[::10], 0.8 * 48000)[::4410]
    delays = 1 + np.arange(len(places)) - source.time_of(places)
    assert np.abs(delays[9:] - delays[-1]).max() < 0.002
    assert delays[-1] == pytest.approx(0.2, abs=0.003)
    assert kernel.delay() == pytest.approx(0.2, abs=0.002)
    assert np.sqrt(np.mean(np.diff(delays[59:])**2)) < 5e-6


@pytest.mark.parametrize("rates", [(48000, 48000), (44100, 48000), (48000, 8000)])
def test_tones_meet_the_specification_while_it_steers(every_back_end, rates):
    freq = 0.39 * min(rates) / rates[0]
    kernel = farrow.kernel.clock_bridge_cc(*rates)
    y = simulate(kernel, Side(rates[0], ppm=700), Side(rates[1], (256,)), 20,
                 lambda n: np.exp(2j * np.pi * freq * n))
    window = np.kaiser(2048, 14)
    pieces = y[3 * rates[1]:][:len(y) // 4096 * 2048].reshape(-1, 2048)
    for spectrum in np.abs(np.fft.fft(pieces * window)) / window.sum():
        assert np.roll(spectrum, -np.argmax(spectrum))[8:-7].max() < 1e-4
    assert np.abs(20 * np.log10(np.abs(pieces))).max() < 0.051


@pytest.mark.parametrize("lump", [64, 4096])
@pytest.mark.parametrize("length", [0.3, 1, 30])
@pytest.mark.parametrize("catches_up", [False, True])
@pytest.mark.parametrize("stalled", ["source", "sink"])
def test_it_recovers_from_a_stall(stalled, catches_up, length, lump):
    sides = {"source": Side(48000, (lump,), 400), "sink": Side(48000, (lump,))}
    sides[stalled].stall, sides[stalled].catches_up = (40, length), catches_up
    kernel = farrow.kernel.clock_bridge_cc(48000, 48000, 0.2)
    lost = length * (stalled == "sink" and not catches_up)
    y = simulate(kernel, *sides.values(), 48 + length - lost, carrier)
    assert kernel.underruns() + kernel.overruns() == len(breaks(y)) <= 2
    # A sink that catches up before the input overflows has lost nothing.
    if stalled == "source" or not catches_up:
        assert (kernel.underruns() if stalled == "source" else kernel.overruns()) == 1
    assert np.abs(y[int((42 + length - lost) * 48000):]).min() > 0.99
    assert np.abs(np.diff(y)).max() < 1.2 * 2 * np.pi * STEP
    assert kernel.clock_error_ppm() == pytest.approx(400, abs=15)
    assert kernel.delay() == pytest.approx(0.2, abs=0.003)


@pytest.mark.parametrize("extra", [4800, 48000, 1_000_000])
def test_a_flood_is_skipped(extra):
    kernel, parts = farrow.kernel.clock_bridge_cc(48000, 48000), []
    for k in range(1000):
        kernel.push(carrier(np.arange(480) + 480 * k), k / 100)
        if k == 500:
            kernel.push(np.ones(extra), k / 100)
        parts.append(kernel.pull(480, k / 100))
    assert (kernel.underruns(), kernel.overruns()) == (0, 1)
    assert_close(np.concatenate(parts[700:]), carrier(np.arange(691 * 480, 991 * 480)), 0.08)


def test_it_follows_a_clock_that_jumps():
    kernel = farrow.kernel.clock_bridge_ff(48000, 48000)
    rng, when = np.random.default_rng(0), 0
    for k in range(30_000):
        when += 0.01 / (1 + 2e-4 * (k > 10_000))
        kernel.push(np.zeros(480), when + 1e-4 * rng.random())
        kernel.pull(480, k / 100)
    assert kernel.underruns() + kernel.overruns() == 0
    assert kernel.clock_error_ppm() == pytest.approx(200, abs=10)


def test_streams_stay_aligned_and_integers_are_read():
    def stereo(n):
        return np.stack([noise(len(n), kind="ff") / 8] * 2) * [[1], [-1]]

    sides = Side(48000, ppm=300, stall=(2, 0.5)), Side(44100, (100,))
    y = simulate(farrow.kernel.clock_bridge_ff(48000, 44100, streams=2), *sides, 5, stereo)
    assert np.array_equal(y[0], -y[1]) and y[0, -1000:].std() > 0.05
    alone = simulate(farrow.kernel.clock_bridge_ff(48000, 44100, input_format="s16"), *sides, 5,
                     lambda n: encoded(stereo(n)[0], "s16"))
    assert_close(alone, y[0], 1e-3)


def test_too_small_a_latency_warns_once_with_one_that_works():
    sides = Side(48000, (4096,), 100), Side(48000, (2048,))
    with pytest.warns(RuntimeWarning, match="latency is 0.05 s") as caught:
        simulate(farrow.kernel.clock_bridge_cc(48000, 48000, 0.05), *sides, 20, carrier)
    (warning,) = caught
    advised = float(re.search(r"Set it to (\S+)", str(warning.message))[1])
    kernel = farrow.kernel.clock_bridge_cc(48000, 48000, advised)
    simulate(kernel, *sides, 60, carrier)
    assert advised < 0.2 and kernel.underruns() == 0


def test_a_wrong_rate_warns():
    with pytest.warns(RuntimeWarning, match="Check input_rate and output_rate"):
        simulate(farrow.kernel.clock_bridge_cc(44100, 48000), Side(48000), Side(48000), 30, carrier)


@pytest.mark.parametrize("seed", range(10))
def test_any_times_give_bounded_output(seed):
    rng = np.random.default_rng(seed)
    kernel = farrow.kernel.clock_bridge_ff(48000, rng.choice([8000, 48000, 96000]), 0.02)
    when = 0
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for _ in range(3000):
            when += rng.choice([0, 0.005, -1, 1e4], p=[0.2, 0.79, 0.005, 0.005]) * rng.random()
            kernel.push(np.ones(rng.choice([0, 1, 120, 100_000], p=[0.1, 0.1, 0.798, 0.002])), when)
            y = kernel.pull(count := rng.integers(200), when)
            assert len(y) == count and (np.abs(y) < 2.5).all()


def test_one_thread_pushes_while_another_pulls():
    kernel, pushed = farrow.kernel.clock_bridge_cc(48000, 48000), threading.Semaphore(0)
    pulled, parts = threading.Semaphore(3), []

    def push():
        for k in range(3000):
            pulled.acquire()
            kernel.push(carrier(np.arange(480) + 480 * k), (k + 1) / 100)
            pushed.release()

    thread = threading.Thread(target=push)
    thread.start()
    for k in range(3000):
        pushed.acquire()
        parts.append(kernel.pull(480, k / 100))
        pulled.release()
    thread.join()
    assert_close(np.concatenate(parts[20:]), carrier(np.arange(10 * 480, 2990 * 480)), 0.08)


@pytest.mark.parametrize("module", [farrow, farrow.kernel])
@pytest.mark.parametrize("arguments, keywords, message", [
    ((0, 48000), {}, "input_rate is 0"), ((48000, np.nan), {}, "output_rate is nan"),
    ((48000, 48000, 0), {}, "latency is 0"), ((1e8, 1e8, 10), {}, "to fit in 1 GiB"),
    ((48000, 48000), {"streams": 0}, "streams is 0"),
    ((48000, 48000), {"input_format": "cu8"}, "input_format")])
def test_bad_arguments(module, arguments, keywords, message):
    with pytest.raises(ValueError, match=message):
        module.clock_bridge_ff(*arguments, **keywords)


def test_bad_calls():
    kernel = farrow.kernel.clock_bridge_ff(48000, 48000, streams=2)
    for call, message in [(lambda: kernel.push(np.zeros(9), 0), r"shape \(2, samples\)"),
                          (lambda: kernel.push(np.zeros((2, 9)), np.nan), "time is nan"),
                          (lambda: kernel.pull(-1, 0), "count is -1"),
                          (lambda: kernel.pull(1, np.inf), "time is inf")]:
        with pytest.raises(ValueError, match=message):
            call()
