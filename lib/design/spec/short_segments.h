// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "design/spec/lowpass_mask.h"

#include <gnuradio/farrow/poly_filter.h>

// A lowpass as many straight segments to each input period. It is cut from a prototype
// that is stretched to the output period, so one quick design serves every ratio.
namespace gr::farrow::design {

struct short_segments {
    double stretch; ///< input periods in one segment of the prototype
    int pieces;     ///< short segments in an input period

    /// The fewest that add no more than `leak` to any spur of a prototype with that mask.
    static short_segments within(double leak, const lowpass_mask& mask, double stretch);

    /// The even number of input periods that hold a prototype of so many segments.
    int taps(int segments) const;

    /// The nearest such filter to a symmetric prototype, by least squares.
    poly_filter cut(const poly_filter& prototype) const;
};

} // namespace gr::farrow::design
