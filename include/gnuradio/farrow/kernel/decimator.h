// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/kernel/rate_changer.h>

namespace gr::farrow::kernel {

/// Lowers the rate by any ratio from 1 down to 10^-6, in the transposed Farrow structure.
/// A poly_filter runs as given, with segments of one output.
template <class T>
class FARROW_API decimator : public rate_changer<T>
{
public:
    /// \throws std::invalid_argument naming the argument that is bad
    decimator(double input_rate,
              double output_rate,
              const any_filter& filter = filter_spec(),
              const rate_options& options = {});
};

using decimator_cc = decimator<std::complex<float>>;
using decimator_ff = decimator<float>;

} // namespace gr::farrow::kernel
