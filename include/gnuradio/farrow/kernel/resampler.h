// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/kernel/rate_changer.h>

namespace gr::farrow::kernel {

/// Changes the sample rate by any ratio from 1e-6 to 1e6, with no delay. Given a
/// filter_spec, it plans the fastest chain of filters that meets it.
template <class T>
class FARROW_API resampler : public rate_changer<T>
{
public:
    /// Makes the kernel.
    /// \param input_rate the input's sample rate, in Hz or in any one unit
    /// \param output_rate the output's sample rate, in the same unit
    /// \param filter a filter_spec to meet, or a poly_filter or cascade to run as given,
    ///     with segments of one input sample
    /// \param options the settings that most uses leave alone
    /// \throws std::invalid_argument naming the argument that is bad
    resampler(double input_rate,
              double output_rate,
              const any_filter& filter = filter_spec(),
              const rate_options& options = {});
};

/// Complex in, complex out.
using resampler_cc = resampler<std::complex<float>>;
/// Real in, real out.
using resampler_ff = resampler<float>;

} // namespace gr::farrow::kernel
