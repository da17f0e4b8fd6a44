// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/cascade.h>

namespace gr::farrow::design {

/// The coefficients for powers of mu, in place of 2 mu - 1, in the same shape; and back.
FARROW_API std::vector<std::vector<double>> to_mu_powers(const poly_filter& filter);
FARROW_API poly_filter
from_mu_powers(const std::vector<std::vector<double>>& coefficients, double stretch = 1);

/// The response, sampled `phases` times in each period of the lower rate, as a polyphase
/// prototype. For unity gain the taps sum to `phases`.
FARROW_API std::vector<double> to_taps(const cascade& filter, int phases);

} // namespace gr::farrow::design
