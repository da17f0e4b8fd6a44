// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/cascade.h>

#include <functional>
#include <optional>

// Filters that come from a formula or a fit.
namespace gr::farrow::design {

/// The polynomial through degree + 1 samples.
FARROW_API poly_filter lagrange(int degree);

/// A B-spline behind its prefilter, an FIR stage of odd length. That is the exact
/// prefilter cut short or, given a passband, the minimax one for it. By default it is cut
/// at 10^-6.
FARROW_API cascade b_spline(int degree,
                            std::optional<int> prefilter_length = std::nullopt,
                            std::optional<double> passband = std::nullopt);

/// Farrow's own design: the least squared error of a fractional delay over the passband.
FARROW_API poly_filter l2_farrow(int segments, int degree, double passband);

/// The piecewise-parabolic interpolator of four segments. At alpha = 0 it is linear.
FARROW_API poly_filter parabolic(double alpha = 0.5);

/// A sinc that cuts off at that many cycles per segment, in a Kaiser window.
FARROW_API poly_filter windowed_sinc(int segments,
                                     int degree,
                                     double cutoff = 0.5,
                                     double beta = 8);

/// With one segment to a symbol, and a gain of 1 at 0 Hz before it is cut short.
FARROW_API poly_filter root_raised_cosine(int segments, int degree, double rolloff);

/// The least-squares fit to any h(t), with t in segments.
FARROW_API poly_filter from_function(const std::function<double(double)>& h,
                                     int segments,
                                     int degree);

/// The least-squares fit to a polyphase prototype with that many taps to a segment,
/// centred on time zero. The scale is pfb_arb_resampler's: for unity gain the taps sum to
/// `phases`.
/// Where that would spoil a lowpass prototype's stopband, it is a minimax fit to the
/// response.
FARROW_API poly_filter from_taps(const std::vector<double>& taps, int phases, int degree);

/// The largest difference between the filter and such taps, as a fraction of the largest
/// tap.
FARROW_API double
fit_error(const poly_filter& filter, const std::vector<double>& taps, int phases);

} // namespace gr::farrow::design
