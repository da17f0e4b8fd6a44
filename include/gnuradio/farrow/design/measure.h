// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/cascade.h>
#include <gnuradio/farrow/design/bands.h>

namespace gr::farrow::design {

/// A figure is NaN if there is no band of its kind. A stopband has the number 0 for its
/// gain.
struct measurement {
    double deviation;      ///< the largest distance of |H| from a passband's |gain|
    double ripple_db;      ///< of |H| / gain over the passbands, peak to peak
    double attenuation_db; ///< of the highest point in the stopbands, below a gain of 1
    /// Coefficients other than zero, with symmetric pairs as one, and Horner's own.
    int multipliers;
    /// For each input of an interpolator at the ratio given, or each output of a
    /// decimator.
    double multiplication_rate;
};

/// What a filter reaches, and what it costs.
/// \param filter the filter to measure
/// \param bands where the response should have what gain, and how much its error counts
///     there
/// \param ratio the higher rate over the lower, for the multiplication rate
FARROW_API measurement measure(const cascade& filter,
                               const std::vector<band>& bands,
                               double ratio = 1);

/// The same in hardware that keeps only some bits of mu, and takes the middle of each
/// step. The attenuation is then also that of the spurs which this gives a passband tone.
/// \param filter the filter to measure
/// \param bands where the response should have what gain, and how much its error counts
///     there
/// \param ratio the higher rate over the lower, for the multiplication rate
/// \param mu_bits the bits that are kept of mu, the place between two samples: 0 to 24
FARROW_API measurement measure(const cascade& filter,
                               const std::vector<band>& bands,
                               double ratio,
                               int mu_bits);

} // namespace gr::farrow::design
