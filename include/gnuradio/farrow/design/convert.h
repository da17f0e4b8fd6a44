// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/cascade.h>

namespace gr::farrow::design {

/// The coefficients for powers of mu, in place of 2 mu - 1, in the same shape.
/// \param filter the filter to convert
FARROW_API std::vector<std::vector<double>> to_mu_powers(const poly_filter& filter);

/// The reverse of `to_mu_powers`.
/// \param coefficients M + 1 rows of N numbers. Row m multiplies mu to the power m
/// \param stretch the whole number of sample periods that one segment lasts
FARROW_API poly_filter
from_mu_powers(const std::vector<std::vector<double>>& coefficients, double stretch = 1);

/// The response as a polyphase prototype. For unity gain the taps sum to `phases`, as
/// pfb_arb_resampler wants.
/// \param filter the filter to sample
/// \param phases the taps in each period of the lower rate
FARROW_API std::vector<double> to_taps(const cascade& filter, int phases);

} // namespace gr::farrow::design
