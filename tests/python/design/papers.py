# SPDX-License-Identifier: GPL-3.0-or-later
"""The specifications of the papers' examples, and a measurement that shares no code with ours."""
import math

import numpy as np
from gnuradio import farrow
from gnuradio.farrow import design
from reference import transform

INF = math.inf


def example_1(weight=10):
    return [design.band(0, 0.35, 1, 1), *design.stopbands("B", 0.35, weight)]


def example_2(weight=10):
    return [design.band(0, 0.4, 1, 1), design.band(0.6, INF, 0, weight)]


def gain(filter, freq):
    """|H| by quadrature, at fractions of the lower rate."""
    total, rate = np.ones(len(freq)), 1
    if isinstance(filter, farrow.cascade):
        for factor, taps in filter.stages:
            rate *= factor
            total *= np.abs(np.polyval(taps, np.exp(2j * np.pi * freq / rate)))
        filter = filter.filter
    return total * np.abs(transform(filter.coefficients, freq * filter.stretch / rate))


def reached(filter, bands, top=10):
    """The passband deviation, and the attenuation in dB."""
    deviation = leak = 0
    for band in bands:
        if band.low < top:
            high = min(band.high, top)
            freq = np.linspace(band.low, high, 200 + int(500 * (high - band.low)))
            error = np.abs(gain(filter, freq) - [band.gain_at(f) for f in freq]).max()
            if band.gain:
                deviation = max(deviation, error)
            else:
                leak = max(leak, error)
    return deviation, -20 * np.log10(leak) if leak else INF
