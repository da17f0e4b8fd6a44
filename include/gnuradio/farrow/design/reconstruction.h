// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/poly_filter.h>

// A channelizer, then a synthesizer with the same prototype. Frequencies are in channel
// spacings, and `oversampling` is the channels' rate in the same unit.
namespace gr::farrow::design {

/// The prototype with which that returns the input most nearly, for channels at twice
/// their spacing or more: least squares on the distortion, and on its own response from
/// `stopband` up.
FARROW_API poly_filter reconstruction_prototype(int segments = 8,
                                                int degree = 7,
                                                double stopband = 1,
                                                double weight = 1);

/// The gain from input to output, less 1.
FARROW_API std::vector<std::complex<double>> distortion(const poly_filter& prototype,
                                                        const std::vector<double>& freq);

/// The root of the summed power of the aliases of a tone of amplitude 1.
FARROW_API std::vector<double> aliasing(const poly_filter& prototype,
                                        const std::vector<double>& freq,
                                        double oversampling = 2);

/// The same two for a cosine-modulated bank of that many bands. A band is one spacing
/// wide, so `freq` runs from 0 to `bands`.
FARROW_API std::vector<std::complex<double>> cosine_distortion(
    const poly_filter& prototype, const std::vector<double>& freq, int bands);
FARROW_API std::vector<double>
cosine_aliasing(const poly_filter& prototype, const std::vector<double>& freq, int bands);

} // namespace gr::farrow::design
