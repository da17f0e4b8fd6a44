// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/any_filter.h>

namespace gr::farrow::design {

/// A filter that is to run as given, and so is no filter_spec.
inline cascade as_cascade(const any_filter& given)
{
    const auto* alone = std::get_if<poly_filter>(&given);
    return alone != nullptr ? cascade(*alone) : std::get<cascade>(given);
}

/// The one FIR filter, at the highest rate, that the stages amount to.
std::vector<double> combined_taps(const std::vector<fir_stage>& stages);

/// The same response in segments of one sample period, with the defining sum's 1/stretch.
poly_filter unstretched(const poly_filter& filter);

/// The one table with a cascade's response, in segments of one sample at its highest
/// rate.
poly_filter flattened(const cascade& filter);

} // namespace gr::farrow::design
