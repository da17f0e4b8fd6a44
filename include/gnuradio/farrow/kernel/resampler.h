// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/kernel/rate_changer.h>

namespace gr::farrow::kernel {

/// Changes the rate by any ratio from 10^-6 to 10^6. Given a filter_spec, it plans the
/// fastest chain that meets it. A poly_filter runs as given, with segments of one input.
template <class T>
class FARROW_API resampler : public rate_changer<T>
{
public:
    /// \throws std::invalid_argument naming the argument that is bad
    resampler(double input_rate,
              double output_rate,
              const any_filter& filter = filter_spec(),
              const rate_options& options = {});
};

using resampler_cc = resampler<std::complex<float>>;
using resampler_ff = resampler<float>;

} // namespace gr::farrow::kernel
