// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>
#include <string>

namespace gr::farrow {

/// The optional settings of a rate change. Later releases add members at the end.
struct rate_options {
    /// The specification holds, with no new plan, while output_rate / input_rate stays
    /// within this fraction of its first value. 0 to 0.5.
    double rate_range = 1e-3;
    /// The input samples over which a change of rate, or a time shift, is spread.
    double ramp = 0;
    /// The signals that share the time base. 1 to 256.
    int streams = 1;
    /// Whether each input sample comes with its own output_rate / input_rate, on a last
    /// input of floats. That is the reciprocal of what mmse_resampler takes.
    bool ratio_port = false;
    /// Whether to add the outputs before and after the signal in which the filter rings.
    bool keep_ringing = false;
    /// To take integers in place of floats: "cs16", "cs8" or "cu8" for a complex input,
    /// and "s16" for a real one.
    std::optional<std::string> input_format{};
    /// The inner loops: "volk", "fused", or "auto" for the fastest mix of the two, unless
    /// the environment variable FARROW_BACKEND names one.
    std::string backend = "auto";
    /// What the output is multiplied by.
    double gain = 1;
    /// To give integers in place of floats, rounded and saturated: "cs16", "cs8" or "cu8"
    /// for a complex output, and "s16" for a real one.
    std::optional<std::string> output_format{};
    /// The integer that stands for 1 in such a format, as 2048 does for a 12-bit radio.
    /// By default 32768, or 128 for 8 bits.
    std::optional<double> full_scale{};
};

} // namespace gr::farrow
