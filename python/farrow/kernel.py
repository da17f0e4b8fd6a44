# SPDX-License-Identifier: GPL-3.0-or-later
"""Each block's signal path, for NumPy arrays and with no scheduler."""
from ._native.kernel import (
    bandpass_cc,
    bandpass_cf,
    bandpass_fc,
    bandpass_ff,
    channelizer_cc,
    channelizer_fc,
    decimator_cc,
    decimator_ff,
    delay_cc,
    delay_ff,
    resampler_cc,
    resampler_ff,
    symbol_sync_cc,
    symbol_sync_ff,
    synthesizer_cc,
)

__all__ = [
    "bandpass_cc",
    "bandpass_cf",
    "bandpass_fc",
    "bandpass_ff",
    "channelizer_cc",
    "channelizer_fc",
    "decimator_cc",
    "decimator_ff",
    "delay_cc",
    "delay_ff",
    "resampler_cc",
    "resampler_ff",
    "symbol_sync_cc",
    "symbol_sync_ff",
    "synthesizer_cc",
]
