# SPDX-License-Identifier: GPL-3.0-or-later
"""Test signals from the analytic pulse, and the theory to hold a receiver to.

The benchmarks use this too.
"""
import functools

import numpy as np
from scipy.integrate import trapezoid
from scipy.optimize import brentq
from scipy.special import erfc

# The levels on each axis, in Gray order, and whether there are two axes.
MODULATIONS = {"BPSK": (2, False), "QPSK": (2, True), "16-QAM": (4, True)}
DETECTORS = ["gardner", "mueller_muller", "zero_crossing", "early_late", "signal_times_slope",
             "sign_times_slope"]


def levels(modulation):
    count, both = MODULATIONS[modulation]
    steps = np.arange(1.0 - count, count, 2)
    return steps / np.sqrt(np.mean(steps**2) * (1 + both))


def points(modulation):
    axis = levels(modulation)
    return np.add.outer(axis, 1j * axis).ravel() if MODULATIONS[modulation][1] else axis + 0j


def symbols(modulation, count, seed=0):
    return np.random.default_rng(seed).choice(points(modulation), count)


def root_raised_cosine(t, rolloff):
    t = np.where((np.abs(t) < 1e-8) | (np.abs(np.abs(4 * rolloff * t) - 1) < 1e-8), t + 1e-7, t)
    return ((np.sin(np.pi * t * (1 - rolloff))
             + 4 * rolloff * t * np.cos(np.pi * t * (1 + rolloff)))
            / (np.pi * t * (1 - (4 * rolloff * t)**2)))


def raised_cosine(t, rolloff):
    t = np.where(np.abs(np.abs(2 * rolloff * t) - 1) < 1e-8, t + 1e-7, t)
    return np.sinc(t) * np.cos(np.pi * rolloff * t) / (1 - (2 * rolloff * t)**2)


def signal_at(sent, times, rolloff=0.35, pulse=root_raised_cosine, reach=10):
    """The sum of sent[k] * pulse(t - k), at times in symbols."""
    nearest = np.rint(times).astype(int)
    x = np.zeros(len(times), sent.dtype)
    for shift in range(-reach, reach + 1):
        k = nearest + shift
        x += np.where((k >= 0) & (k < len(sent)), sent.take(k, mode="clip"), 0) * pulse(
            times - k, rolloff)
    return x


def signal(sent, period, start=0.0, **shape):
    """Symbol k lies at sample start + k * period."""
    return signal_at(sent, (np.arange(int(len(sent) * period)) - start) / period, **shape)


def with_noise(x, period, snr_db, seed=1):
    """Adds white noise, for that Es/N0 at unit symbol power."""
    rng = np.random.default_rng(seed)
    noise = rng.standard_normal(len(x))
    if np.iscomplexobj(x):
        noise = noise + 1j * rng.standard_normal(len(x))
    return x + noise * np.sqrt(period / 2 / 10**(snr_db / 10))


def theory_error_rate(modulation, snr_db):
    def tail(steps):
        return erfc(steps * np.abs(levels(modulation)).min() * 10**(snr_db / 20)) / 2

    return tail(1) if len(levels(modulation)) == 2 else (3 * tail(1) + 2 * tail(3) - tail(5)) / 4


def snr_for(modulation, error_rate):
    return brentq(lambda db: theory_error_rate(modulation, db) - error_rate, -40, 25)


def error_rate(modulation, sent, received):
    """Of Gray-coded bits."""
    axis = levels(modulation)

    def bits(y):
        parts = np.concatenate([y.real, y.imag]) if MODULATIONS[modulation][1] else y.real
        index = np.digitize(parts, (axis[1:] + axis[:-1]) / 2)
        return np.unpackbits((index ^ index >> 1).astype(np.uint8)[:, None], axis=1)

    return np.mean(bits(sent) != bits(received)) * 8 / np.log2(len(axis))


def timing_errors(times, period, start=0.0):
    """The number of the symbol nearest to each strobe, and how late it is, in symbols."""
    place = (times - start) / period
    return np.rint(place).astype(int), place - np.rint(place)


@functools.cache
def wobbling(modulation, loop_bw, rolloff=0.35):
    """A signal whose timing wobbles at many frequencies, and the record's length in symbols."""
    length = round(80 / loop_bw)
    lines = np.unique(np.geomspace(1, 0.2 * length, 24).astype(int))
    phases = np.random.default_rng(5).uniform(0, 2 * np.pi, len(lines))

    def wobble(t):
        return 0.012 * np.sin(2 * np.pi * np.outer(t, lines) / length + phases).sum(axis=1)

    t = np.arange(3 * 5 * length) / 3
    x = signal_at(symbols(modulation, 5 * length + 20), t - wobble(t), rolloff)
    return x, length, lines, wobble(np.arange(length))


def noise_bandwidth(strobe_times, modulation, loop_bw, rolloff=0.35):
    """Of a loop that strobe_times(x, period) runs, by how far it follows a wobble."""
    x, length, lines, wobble = wobbling(modulation, loop_bw, rolloff)
    times = strobe_times(x, 3)
    followed = (times / 3 - np.arange(len(times)))[length // 2:length // 2 + 4 * length]
    response = np.fft.fft(followed.reshape(4, -1).mean(axis=0))[lines] / np.fft.fft(wobble)[lines]
    return trapezoid([1, *np.abs(response)**2], [0, *lines / length])
