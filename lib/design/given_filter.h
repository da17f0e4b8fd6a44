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

} // namespace gr::farrow::design
