// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/filter_spec.h>
#include <gnuradio/farrow/poly_filter.h>

#include <string>

namespace gr::farrow::design {

/// The symmetric filter of even length with the fewest multipliers whose frequency
/// response meets a specification. It is cached in the process.
/// \param spec what it must do
/// \param which empty for the specification's own stopband, or "A", "B" or "C" as in
///     `stopbands`
/// \param stretch the whole number of sample periods that one segment lasts
/// \throws std::invalid_argument if that takes more than 64 segments
FARROW_API poly_filter lowpass(const filter_spec& spec = filter_spec(),
                               const std::string& which = "",
                               int stretch = 1);

/// The size of a polynomial filter.
struct filter_size {
    /// N.
    int segments;
    /// M.
    int degree;
};

/// The size of `lowpass`, without designing.
/// \param spec what the filter must do
/// \param which empty for the specification's own stopband, or "A", "B" or "C" as in
///     `stopbands`
/// \param stretch the whole number of sample periods that one segment lasts
/// \param factor of the FIR stages ahead of it, in a cascade
/// \param published whether to use Vukotic and Babic's formulas as printed, in place of
///     our refit
FARROW_API filter_size estimate_size(const filter_spec& spec = filter_spec(),
                                     const std::string& which = "",
                                     int stretch = 1,
                                     int factor = 1,
                                     bool published = false);

/// About the cheapest size at which `least_squares` on the specification's `bands` meets
/// it.
/// \param spec what the filter must do
/// \param which empty for the specification's own stopband, or "A", "B" or "C" as in
///     `stopbands`
/// \param stretch the whole number of sample periods that one segment lasts
/// \param factor of the FIR stages ahead of it, in a cascade
FARROW_API filter_size
estimate_least_squares_size(const filter_spec& spec = filter_spec(),
                            const std::string& which = "",
                            int stretch = 1,
                            int factor = 1);

} // namespace gr::farrow::design
