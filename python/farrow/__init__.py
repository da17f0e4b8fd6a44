# SPDX-License-Identifier: GPL-3.0-or-later
"""Polynomial (Farrow) filters for GNU Radio: any rate, from a plain specification."""
from . import design, kernel
from ._native import (
    backend,
    bandpass_cc,
    bandpass_cf,
    bandpass_fc,
    bandpass_ff,
    cascade,
    channelizer_cc,
    channelizer_fc,
    decimator_cc,
    decimator_ff,
    filter_spec,
    instruction_sets,
    poly_filter,
    resampler_cc,
    resampler_ff,
    synthesizer_cc,
)
from ._offline import resample

__all__ = [
    "backend",
    "bandpass_cc",
    "bandpass_cf",
    "bandpass_fc",
    "bandpass_ff",
    "cascade",
    "channelizer_cc",
    "channelizer_fc",
    "decimator_cc",
    "decimator_ff",
    "design",
    "filter_spec",
    "instruction_sets",
    "kernel",
    "poly_filter",
    "resample",
    "resampler_cc",
    "resampler_ff",
    "synthesizer_cc",
]
