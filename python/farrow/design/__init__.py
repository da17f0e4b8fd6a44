# SPDX-License-Identifier: GPL-3.0-or-later
"""Designs, measures, plots, saves and exports polynomial filters.

Frequencies are fractions of the lower rate: for a plain poly_filter, cycles per segment.
"""
from .._native.design import (
    aliasing,
    b_spline,
    band,
    bands,
    condition,
    dac_passband,
    distortion,
    fit_error,
    from_function,
    from_mu_powers,
    from_taps,
    gain_at,
    l2_farrow,
    lagrange,
    modulate,
    modulator_multipliers,
    parabolic,
    root_raised_cosine,
    stopbands,
    to_mu_powers,
    to_taps,
    value_at,
    windowed_sinc,
)
from ._c_header import export_c_header, quantize
from ._files import load, save
from ._measure import measure
from ._optimise import (
    cheapest_cascade,
    estimate_size,
    least_squares,
    lowpass,
    minimax,
    modulated_prototype,
    two_stage,
)
from ._plot import plot
from ._reconstruction import (
    plot_reconstruction,
    reconstruction_error,
    reconstruction_prototype,
)

__all__ = [
    "aliasing", "b_spline", "band", "bands", "cheapest_cascade", "condition", "dac_passband",
    "distortion", "estimate_size", "export_c_header", "fit_error", "from_function",
    "from_mu_powers", "from_taps", "gain_at", "l2_farrow", "lagrange", "least_squares", "load",
    "lowpass", "measure", "minimax", "modulate", "modulated_prototype", "modulator_multipliers",
    "parabolic", "plot", "plot_reconstruction", "quantize", "reconstruction_error",
    "reconstruction_prototype", "root_raised_cosine", "save", "stopbands", "to_mu_powers",
    "to_taps", "two_stage", "value_at", "windowed_sinc",
]
