// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/kernel/resampler.h>

namespace gr::farrow {

/// Converts a whole signal of float or std::complex<float>: n samples give
/// ceil(n * output_rate / input_rate), with no delay.
template <class T>
FARROW_API std::vector<T> resample(const std::vector<T>& x,
                                   double input_rate,
                                   double output_rate,
                                   const any_filter& filter = filter_spec(),
                                   const rate_options& options = {});

} // namespace gr::farrow
