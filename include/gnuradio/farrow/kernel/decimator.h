// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/kernel/rate_changer.h>

namespace gr::farrow::kernel {

/// Lowers the sample rate by any ratio from 1 down to 1e-6, in the transposed Farrow
/// structure.
template <class T>
class FARROW_API decimator : public rate_changer<T>
{
public:
    /// Makes the kernel.
    /// \param input_rate the input's sample rate, in Hz or in any one unit
    /// \param output_rate the output's sample rate, in the same unit, and no higher
    /// \param filter a filter_spec to meet, or a poly_filter or cascade to run as given,
    ///     with segments of one output sample
    /// \param options the settings that most uses leave alone
    /// \throws std::invalid_argument naming the argument that is bad
    decimator(double input_rate,
              double output_rate,
              const any_filter& filter = filter_spec(),
              const rate_options& options = {});
};

/// Complex in, complex out.
using decimator_cc = decimator<std::complex<float>>;
/// Real in, real out.
using decimator_ff = decimator<float>;

} // namespace gr::farrow::kernel
