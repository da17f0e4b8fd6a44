// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/filter_spec.h>
#include <gnuradio/farrow/poly_filter.h>

#include <string>

// `which` is empty for the specification's own stopband, or a case of `stopbands`.
namespace gr::farrow::design {

/// The symmetric filter of even length with the fewest multipliers whose frequency
/// response meets `spec`. Cached in the process. \throws std::invalid_argument if that
/// takes more than 64 segments
FARROW_API poly_filter lowpass(const filter_spec& spec = filter_spec(),
                               const std::string& which = "",
                               int stretch = 1);

struct filter_size {
    int segments;
    int degree;
};

/// The size of `lowpass`, without designing.
/// \param factor     of the FIR stages ahead of it, in a cascade
/// \param published  whether to use Vukotic and Babic's formulas as printed, not our
/// refit
FARROW_API filter_size estimate_size(const filter_spec& spec = filter_spec(),
                                     const std::string& which = "",
                                     int stretch = 1,
                                     int factor = 1,
                                     bool published = false);

} // namespace gr::farrow::design
