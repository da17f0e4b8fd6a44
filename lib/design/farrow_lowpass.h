// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "design/spur_probes.h"

#include <gnuradio/farrow/poly_filter.h>

#include <optional>

namespace gr::farrow::design {

constexpr int max_segments = 64;

struct farrow_size {
    int segments;
    int degree;

    int multipliers() const { return segments / 2 * (degree + 1); }
};

struct farrow_design {
    poly_filter filter;
    lowpass_mask reached; ///< the ripple and leak measured on a dense grid
};

/// A guess at the cheapest size, without designing.
farrow_size estimate_farrow_size(const lowpass_mask& mask, spurs kind);

/// The filter with the fewest multipliers that meets the mask, or nothing if that takes
/// more than max_segments. Unless `optimise` is set, any filter of that size will do.
std::optional<farrow_design>
cheapest_farrow(const lowpass_mask& mask, spurs kind, bool optimise = false);

} // namespace gr::farrow::design
