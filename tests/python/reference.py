# SPDX-License-Identifier: GPL-3.0-or-later
"""Independent references, in double precision and sharing no code with the module."""
import math
from fractions import Fraction

import numpy as np
from scipy.signal.windows import kaiser


def noise(count, seed=0, kind="cc"):
    rng = np.random.default_rng(seed)
    x = rng.standard_normal(count)
    if kind == "ff":
        return x.astype(np.float32)
    return (x + 1j * rng.standard_normal(count)).astype(np.complex64)


CODES = {"cs16": (np.int16, 32768, 0), "s16": (np.int16, 32768, 0), "cs8": (np.int8, 128, 0),
         "cu8": (np.uint8, 128, 127.5)}  # the type, full scale and zero of each input_format


def encoded(x, name):
    kind, scale, zero = CODES[name]
    values = np.asarray(x, np.float32 if name == "s16" else np.complex64).view(np.float32)
    return np.clip(np.rint(values * scale + zero), np.iinfo(kind).min,
                   np.iinfo(kind).max).astype(kind)


def decoded(codes, name):
    _, scale, zero = CODES[name]
    values = ((codes.astype(float) - zero) / scale).astype(np.float32)
    return values if name == "s16" else values.view(np.complex64)


def tone(freq, times):
    return np.exp(2j * np.pi * freq * np.asarray(times, float))


def output_count(count, input_rate, output_rate):
    exact = count * Fraction(output_rate) / Fraction(input_rate)
    nearest = round(exact)
    return nearest if abs(exact - nearest) <= exact / 2**50 else math.ceil(exact)


def output_times(ratios):
    """Where outputs lie in the input, given the ratio from each input to the next."""
    u = np.concatenate([[0], np.cumsum(ratios, dtype=np.longdouble)]).astype(float)
    return np.interp(np.arange(np.ceil(u[-1] - 1e-9)), u, np.arange(len(u)))


def ratios_of(first, steps, count):
    ratios = np.full(count, float(first))
    for start in sorted(steps):
        ratios[start:] = steps[start]
    return ratios


def response(coefficients, t):
    """h(t), with t in segments."""
    segments = coefficients.shape[1]
    shifted = np.asarray(t, float) + segments / 2
    j = np.floor(shifted).astype(int)
    inside = (j >= 0) & (j < segments)
    s = 2 * (shifted - j) - 1
    total = np.zeros(shifted.shape)
    for row in coefficients[::-1]:
        total = total * s + row[np.where(inside, j, 0)]
    return np.where(inside, total, 0)


def transform(coefficients, freq):
    """The Fourier integral of h, by Gauss-Legendre quadrature on each segment."""
    nodes, weights = np.polynomial.legendre.leggauss(80)
    segments = coefficients.shape[1]
    values = np.polynomial.polynomial.polyval(nodes, coefficients) * weights / 2
    freq = np.asarray(freq, float)[:, None]
    within = tone(-freq, nodes / 2) @ values.T
    return np.sum(within * tone(-freq, np.arange(segments) - (segments - 1) / 2), axis=1)


def sum_at(x, times, coefficients, segment):
    """The defining sum at these times, with segments of that length, both in inputs."""
    reach = coefficients.shape[1] * segment / 2 + 2
    n = np.floor(np.asarray(times) - reach).astype(int)[:, None] + np.arange(int(2 * reach) + 2)
    weights = response(coefficients, (np.asarray(times)[:, None] - n) / segment) / segment
    inside = (n >= 0) & (n < len(x))
    return (np.where(inside, x[np.clip(n, 0, len(x) - 1)], 0) * weights).sum(axis=1)


def defining_sum(x, ratio, coefficients, segment):
    # An instant on a joint takes the value on its right, however the division rounds.
    times = np.arange(output_count(len(x), 1, ratio)) / ratio + 1e-10 * segment
    return sum_at(x, times, coefficients, segment)


def assert_close(actual, expected, share=1e-5):
    """Equal in length, and in value to a share of the peak."""
    assert np.shape(actual) == np.shape(expected)
    if np.size(expected):
        assert np.abs(np.asarray(actual) - expected).max() <= share * np.abs(expected).max()


def split_tone(y, times, freq):
    """The complex gain of a tone in y, or 0 for None, and the largest other line."""
    window = kaiser(len(y), 9)
    window /= window.sum()
    gain = 0
    if freq is not None:
        wanted = tone(freq, times)
        gain = np.sum(window * y * wanted.conj())
        y = y - gain * wanted
    return gain, np.abs(np.fft.fft(y * window, 1 << (4 * len(y)).bit_length())).max()


def swept_tones(spec, ratio, count, rng):
    """Frequencies per input, each with whether it is in the passband. Edges included."""
    lower = min(ratio, 1)
    edge = spec.passband * lower
    tones = [(f, True) for f in [edge, -edge, 0, *rng.uniform(-edge, edge, count)]]
    stop = spec.stopband * lower
    if stop <= 0.5:
        near = rng.uniform(stop, min(0.5, 4 * lower), count)
        tones += [(f, False) for f in [stop, -stop, 0.5, *near, *rng.uniform(stop, 0.5, 2)]]
    return tones


def measure_tone(kernel, ratio, freq, passes, periods):
    skip = math.ceil(kernel.latency()) + 1
    count = 2 * skip + math.ceil(periods / min(ratio, 1))
    y = whole(kernel, tone(freq, np.arange(count)))
    assert len(y) == output_count(count, 1, ratio)
    k = np.arange(math.ceil(skip * ratio), math.floor((count - skip) * ratio))
    return split_tone(y[k], k / ratio, freq if passes else None)


def assert_meets(kernel, spec, ratio, tones=8, seed=0, periods=160, spare_db=0):
    """Sends tones through a complex kernel, and holds each to the specification."""
    limit = 10 ** (-(spec.attenuation_db + spare_db) / 20)
    for freq, passes in swept_tones(spec, ratio, tones, np.random.default_rng(seed)):
        gain, spur = measure_tone(kernel, ratio, freq, passes, periods)
        if spur > limit:  # in a short record, spurs that lie close together read as one
            gain, spur = measure_tone(kernel, ratio, freq, passes, 4096)
        where = f"tone {freq}, ratio {ratio}, {spec}\n{kernel.describe()}"
        assert spur <= limit, where
        if passes:
            assert abs(20 * np.log10(abs(gain))) <= spec.ripple_db / 2, where
            assert abs(np.angle(gain)) <= 10 ** (spec.ripple_db / 40) - 1, where


def in_pieces(kernel, x, sizes):
    """Feeds a kernel in pieces whose sizes cycle, and flushes it."""
    parts, done, call = [], 0, 0
    while done < x.shape[-1]:
        size = sizes[call % len(sizes)]
        parts.append(kernel.process(x[..., done:done + size]))
        done, call = done + size, call + 1
    return np.concatenate([*parts, kernel.flush()], axis=-1)


def whole(kernel, x):
    return np.concatenate([kernel.process(x), kernel.flush()], axis=-1)
