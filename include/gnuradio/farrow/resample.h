// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/kernel/resampler.h>

namespace gr::farrow {

/// Converts a whole signal of float or std::complex<float>: n samples give ceil(n *
/// output_rate / input_rate), with no delay.
/// \param x the samples, real or complex
/// \param input_rate the input's sample rate, in Hz or in any one unit
/// \param output_rate the output's sample rate, in the same unit
/// \param filter a filter_spec to meet, or a poly_filter or cascade to run as given
/// \param options the settings that most uses leave alone
/// \param edges what the signal is beyond its ends: "zeros"; "hold", which repeats the
///     first and the last sample; or "reflect", which mirrors the signal about them
/// \throws std::invalid_argument naming the argument that is bad
template <class T>
FARROW_API std::vector<T> resample(const std::vector<T>& x,
                                   double input_rate,
                                   double output_rate,
                                   const any_filter& filter = filter_spec(),
                                   const rate_options& options = {},
                                   const std::string& edges = "zeros");

} // namespace gr::farrow
