// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/filter_spec.h>
#include <gnuradio/farrow/poly_filter.h>

#include <optional>
#include <string>

// Babic and Lehtinen's bandpass filters. The centre is a fraction of the lower rate, and
// `fit` is "chebyshev" or "taylor".
namespace gr::farrow::design {

/// The bandpass 2 h(t) cos(2 pi center t + phase), with a polynomial for the cosine on
/// each segment, so that the two degrees add.
/// \param prototype the lowpass h
/// \param center the carrier's frequency, as a fraction of the lower rate
/// \param degree of the carrier's polynomial; by default the lowest that keeps
///     `attenuation_db`
/// \param fit how the carrier's polynomial is fitted: "chebyshev" or "taylor"
/// \param attenuation_db how far down the polynomial's error must be
/// \param phase of the carrier at time zero, in radians
/// \throws std::invalid_argument where rounding would not keep that attenuation
FARROW_API poly_filter modulate(const poly_filter& prototype,
                                double center,
                                std::optional<int> degree = std::nullopt,
                                const std::string& fit = "chebyshev",
                                double attenuation_db = 80,
                                double phase = 0);

/// The prototype that `modulate` turns into the minimax bandpass for `spec`, so that it
/// makes up for the modulator's error.
/// \param segments N, the filter's length in polynomial pieces
/// \param degree M, the degree of each piece
/// \param spec what the bandpass must do on each side of its centre
/// \param center the carrier's frequency, as a fraction of the lower rate
/// \param modulator_degree of the carrier's polynomial
/// \param fit how the carrier's polynomial is fitted: "chebyshev" or "taylor"
FARROW_API poly_filter modulated_prototype(int segments,
                                           int degree,
                                           const filter_spec& spec,
                                           double center,
                                           int modulator_degree,
                                           const std::string& fit = "chebyshev");

/// What Babic and Lehtinen's structures add to the prototype's multipliers.
/// \param center a multiple of a quarter of the lower rate. At others each segment has a carrier of its own
/// \param degree of the carrier's polynomial
FARROW_API int modulator_multipliers(double center, int degree);

} // namespace gr::farrow::design
