# SPDX-License-Identifier: GPL-3.0-or-later
"""Holds a kernel to passbands and stopbands, by analytic tones."""
import math

import numpy as np
from reference import output_count, split_tone, tone, whole


def skirted(kind, cutoff, transition, rate):
    """The passbands and stopbands that GNU Radio's terms stand for, up to half the rate."""
    low, high = cutoff if np.ndim(cutoff) else (-cutoff, cutoff)
    centre, half, end = (low + high) / 2, transition / 2, rate / 2
    inside = [(min(low + half, centre), max(high - half, centre))]
    if kind in ("bandpass", "bandstop"):
        inside.append((-inside[0][1], -inside[0][0]))
        near = max(low - half, 0)
        outside = [(-end, -high - half), (-near, near), (high + half, end)]
    else:
        outside = [(max(-end, high + half - rate), low - half),
                   (high + half, min(end, low - half + rate))]
    inside, outside = ([(a, b) for a, b in spans if a <= b] for spans in (inside, outside))
    return (outside, inside) if kind in ("highpass", "bandstop") else (inside, outside)


def tones_in(spans, transition, rng, count):
    """Both ends of each span, and more that lie mostly near them."""
    for low, high in spans:
        yield from {low, high}
        for _ in range(count if high > low else 0):
            away = min(transition * 10 ** rng.uniform(-2, 1), (high - low) * rng.random())
            yield from (rng.choice([low + away, high - away]), rng.uniform(low, high))


def gain_and_spur(kernel, freq, passes, real_input=False, outputs=1500):
    """For a tone in cycles an input. A real one gives the sum for its two halves."""
    ratio = kernel.output_rate() / kernel.input_rate()
    skip = math.ceil(kernel.latency()) + 1
    n = np.arange(2 * skip + math.ceil(outputs / ratio))
    x = tone(freq, n)
    y = (whole(kernel, x.real) + 1j * whole(kernel, x.imag)) if real_input else whole(kernel, x)
    assert len(y) == output_count(len(n), kernel.input_rate(), kernel.output_rate())
    k = np.arange(math.ceil(skip * ratio), math.floor((len(n) - skip) * ratio))
    return split_tone(y[k].astype(complex), k / ratio, freq if passes else None)


def assert_holds(kernel, bands, transition, attenuation_db=80, ripple_db=0.1, seed=0, count=1,
                 gain=1, outputs=1500):
    """`bands` are the passbands and the stopbands, in Hz."""
    rng, rate = np.random.default_rng(seed), kernel.input_rate()
    for spans, passes in zip(bands, (True, False)):
        for freq in tones_in(spans, transition, rng, count):
            got, spur = gain_and_spur(kernel, freq / rate, passes,
                                      type(kernel).__name__[-2] == "f", outputs)
            where = f"tone {freq}\n{kernel.describe()}"
            assert spur <= abs(gain) * 10 ** (-attenuation_db / 20), where
            if passes:
                assert abs(got / gain - 1) <= 1 - 10 ** (-ripple_db / 40), where
                assert abs(kernel.frequency_response(freq) - got) <= abs(gain) * (
                    2e-6 + 2 * 10 ** (-attenuation_db / 20)), where


def one_filters_look_ahead(transition, attenuation_db=80, ripple_db=0.1):
    """Of an equiripple FIR filter, by Kaiser's formula. `transition` is a fraction of the rate."""
    ripple = 1 - 10 ** (-ripple_db / 40)
    return (attenuation_db / 2 - 10 * np.log10(ripple) - 13) / (14.6 * transition) / 2
