// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "design/spec/lowpass_mask.h"
#include "design/spec/size_search.h"

#include <gnuradio/farrow/poly_filter.h>

#include <complex>

// Filters from formulas, with no optimiser, so that they can be made while a block runs.
// Each is measured against what was asked, and has a gain of exactly 1 at 0 Hz.
namespace gr::farrow::design {

/// A guess at the length of `kaiser_lowpass`, without designing.
double estimate_kaiser_length(const lowpass_mask& mask);

/// A sinc under a Kaiser window, of odd length, with half its gain midway between the
/// edges. If that is at 1/4, it is a half-band filter.
std::vector<double> kaiser_lowpass(const lowpass_mask& mask);

/// What a Farrow filter must do that only reads between samples: at every mu, give each
/// tone up to `band` to within `error`. That bounds its ripple, and every sum of images.
struct interpolator_goal {
    /// A wider band is cheaper with a doubling of the rate first.
    static constexpr double widest = 0.35;

    double band;
    double error;
};

/// A guess at the size of `interpolator_for`, without designing.
farrow_size estimate_interpolator(interpolator_goal goal);
poly_filter interpolator_for(interpolator_goal goal);

/// The DFT of taps that are centred on time zero and have a real response, padded to
/// `size`. It is worked out in double precision, since the errors of single would be
/// 130 dB down.
std::vector<double> gains_of(const std::vector<std::complex<double>>& taps, size_t size);

} // namespace gr::farrow::design
