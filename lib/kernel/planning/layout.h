// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "design/spec/short_segments.h"
#include "design/spec/spur_probes.h"
#include "kernel/time/timeline.h"

#include <optional>

namespace gr::farrow::detail {

/// A stage before its filter is designed.
struct stage_mask {
    enum class kind { down_by_2, up_by_2, direct, transposed };

    kind type;
    /// The Farrow stage's ripple is what is left after the FIR stages' own.
    design::lowpass_mask mask;
    /// Of an FIR stage: whether its spurs can land on the Farrow stage's.
    bool meets_spurs = false;

    bool is_farrow() const { return type == kind::direct || type == kind::transposed; }
};

/// A chain before its filters are designed.
struct layout {
    std::vector<stage_mask> stages;
    design::spurs farrow_spurs = design::spurs::all_ratios;
    /// If the direct Farrow stage is a table. Its mask is then that of the prototype.
    std::optional<design::short_segments> table{};
    double table_leak = 0;

    bool transposed() const
    {
        return stages.front().type == stage_mask::kind::transposed;
    }
};

/// Every chain that can meet the mask, whose edges are fractions of the lower rate, at
/// every ratio in the range.
std::vector<layout> layouts_for(const design::lowpass_mask& whole, ratio_range range);

} // namespace gr::farrow::detail
