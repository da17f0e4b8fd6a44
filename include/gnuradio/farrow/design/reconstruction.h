// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/poly_filter.h>

// A channelizer, then a synthesizer with the same prototype. Frequencies are in channel
// spacings, and `oversampling` is the channels' rate in the same unit.
namespace gr::farrow::design {

/// The prototype with which analysis then synthesis return the input most nearly. It
/// serves any number of channels, at twice their spacing or more, and a cosine-modulated
/// bank.
/// \param segments N, the filter's length in polynomial pieces
/// \param degree M, the degree of each piece
/// \param stopband where the prototype's stopband starts, in channel spacings
/// \param weight how much the stopband counts against the distortion
FARROW_API poly_filter reconstruction_prototype(int segments = 8,
                                                int degree = 7,
                                                double stopband = 1,
                                                double weight = 1);

/// The gain of analysis then synthesis, less 1.
/// \param prototype the filter of both banks
/// \param freq the frequencies, in channel spacings
FARROW_API std::vector<std::complex<double>> distortion(const poly_filter& prototype,
                                                        const std::vector<double>& freq);

/// The root of the summed power of the aliases that a tone of amplitude 1 leaves after
/// analysis then synthesis.
/// \param prototype the filter of both banks
/// \param freq the frequencies, in channel spacings
/// \param oversampling the channels' rate, in channel spacings
FARROW_API std::vector<double> aliasing(const poly_filter& prototype,
                                        const std::vector<double>& freq,
                                        double oversampling = 2);

/// `distortion` for a cosine-modulated bank.
/// \param prototype the filter of both banks
/// \param freq the frequencies, in channel spacings
/// \param bands how many bands the cosine-modulated bank has. Each is one spacing wide
FARROW_API std::vector<std::complex<double>> cosine_distortion(
    const poly_filter& prototype, const std::vector<double>& freq, int bands);

/// `aliasing` for a cosine-modulated bank.
/// \param prototype the filter of both banks
/// \param freq the frequencies, in channel spacings
/// \param bands how many bands the cosine-modulated bank has. Each is one spacing wide
FARROW_API std::vector<double>
cosine_aliasing(const poly_filter& prototype, const std::vector<double>& freq, int bands);

} // namespace gr::farrow::design
