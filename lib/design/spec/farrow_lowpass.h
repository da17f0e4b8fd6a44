// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "design/spec/size_search.h"
#include "design/spec/spur_probes.h"

#include <gnuradio/farrow/poly_filter.h>

#include <optional>

namespace gr::farrow::design {

struct farrow_design {
    poly_filter filter;
    lowpass_mask reached; ///< the ripple and leak measured on a dense grid
};

/// A guess at the cheapest size, without designing.
farrow_size estimate_farrow_size(const lowpass_mask& mask, spurs kind);

/// A larger filter takes `cheapest_farrow` seconds.
inline bool quick_to_design(farrow_size size)
{
    return size.multipliers() <= 80 && size.segments <= 30;
}

/// A filter with the fewest multipliers that meets the mask, or nothing if that takes
/// more than max_segments. It shares the work with the FIR `partner` on its slow side:
/// the spurs of a tone that those taps weaken may be that much stronger.
std::optional<farrow_design>
cheapest_farrow(const lowpass_mask& mask, spurs kind, const std::vector<double>& partner);

/// The same alone, and with the least error that its size allows.
std::optional<farrow_design> best_farrow(const lowpass_mask& mask, farrow_size estimate);

} // namespace gr::farrow::design
