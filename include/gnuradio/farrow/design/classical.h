// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/cascade.h>

#include <functional>
#include <optional>

// Filters that come from a formula or a fit.
namespace gr::farrow::design {

/// The polynomial through degree + 1 samples.
/// \param degree M, up to 255
FARROW_API poly_filter lagrange(int degree);

/// A B-spline behind its prefilter, which is an FIR stage.
/// \param degree of the spline
/// \param prefilter_length an odd number of taps. By default the prefilter is cut where
///     it falls to 1e-6
/// \param passband if given, the prefilter is the minimax one for it, in place of the
///     exact one cut short
FARROW_API cascade b_spline(int degree,
                            std::optional<int> prefilter_length = std::nullopt,
                            std::optional<double> passband = std::nullopt);

/// Farrow's own design: the least squared error of a fractional delay over the passband.
/// \param segments N, the filter's length in polynomial pieces
/// \param degree M, the degree of each piece
/// \param passband its edge, as a fraction of the rate
FARROW_API poly_filter l2_farrow(int segments, int degree, double passband);

/// The piecewise-parabolic interpolator of four segments.
/// \param alpha its shape. At 0 it is linear
FARROW_API poly_filter parabolic(double alpha = 0.5);

/// A sinc in a Kaiser window.
/// \param segments N, the filter's length in polynomial pieces
/// \param degree M, the degree of each piece
/// \param cutoff in cycles per segment
/// \param beta the window's shape. More gives a deeper stopband and a wider transition
FARROW_API poly_filter windowed_sinc(int segments,
                                     int degree,
                                     double cutoff = 0.5,
                                     double beta = 8);

/// A root raised cosine, with one segment to a symbol, and a gain of 1 at 0 Hz before it
/// is cut short.
/// \param segments N, the filter's length in polynomial pieces
/// \param degree M, the degree of each piece
/// \param rolloff its excess bandwidth, as a fraction of the symbol rate
FARROW_API poly_filter root_raised_cosine(int segments, int degree, double rolloff);

/// The least-squares fit to any impulse response.
/// \param h the response, as a function of time in segments from its middle
/// \param segments N, the filter's length in polynomial pieces
/// \param degree M, the degree of each piece
FARROW_API poly_filter from_function(const std::function<double(double)>& h,
                                     int segments,
                                     int degree);

/// A filter for a polyphase prototype. With a degree of `phases` - 1 or more, it passes
/// through the taps. With less it is their least-squares fit, or a minimax fit to the
/// response where that would spoil a lowpass prototype's stopband. See `fit_error`.
/// \param taps the prototype, centred on time zero. The scale is pfb_arb_resampler's: for
///     unity gain they sum to `phases`
/// \param phases the taps to a segment
/// \param degree M, the degree of each piece
FARROW_API poly_filter from_taps(const std::vector<double>& taps, int phases, int degree);

/// The largest difference between a filter and a polyphase prototype, as a fraction of
/// the largest tap.
/// \param filter the fit
/// \param taps the prototype, centred on time zero. The scale is pfb_arb_resampler's: for
///     unity gain they sum to `phases`
/// \param phases the taps to a segment
FARROW_API double
fit_error(const poly_filter& filter, const std::vector<double>& taps, int phases);

} // namespace gr::farrow::design
