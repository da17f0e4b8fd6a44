// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "design/spec/spur_probes.h"
#include "kernel/time/timeline.h"

#include <optional>

namespace gr::farrow::detail {

/// A chain before its filters are designed: its stages, and the mask for each.
struct layout {
    std::vector<design::lowpass_mask> halvers_before;
    std::optional<design::lowpass_mask> doubler;
    design::lowpass_mask core{}; ///< its ripple is what is left after the FIR stages' own
    bool transposed = false;
    design::spurs core_spurs = design::spurs::all_ratios;
    std::vector<design::lowpass_mask> halvers_after;
};

/// Every chain that can meet the mask, whose edges are fractions of the lower rate, at
/// every ratio in the range.
std::vector<layout> layouts_for(const design::lowpass_mask& whole, ratio_range range);

} // namespace gr::farrow::detail
