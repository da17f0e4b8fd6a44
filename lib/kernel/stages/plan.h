// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stages/repeating_taps.h"
#include "kernel/time/schedule.h"

#include <gnuradio/farrow/cascade.h>

#include <optional>
#include <string>

namespace gr::farrow::detail {

constexpr ratio_range ratio_limits{ 1e-6, 1e6 };

/// The filters of a rate change, in the order that the signal meets them. Around a direct
/// core, the stages that lower the rate halve it. A transposed core comes first.
struct plan {
    std::vector<fir_stage> down_before;
    std::vector<fir_stage> up_before;
    poly_filter core; ///< with a stretch of 1
    bool transposed;
    std::vector<fir_stage> down_after;

    ratio_range range; ///< the ratios that it may run at
    /// What it reaches, if it was made to a specification.
    std::optional<double> attenuation_db;
    std::optional<double> ripple_db;
    /// The ratio that a direct core was planned for, if fixed taps are quicker at it.
    std::optional<cycle> repeats{};

    /// A plan that runs the filter as given, or its transpose.
    static plan of(const cascade& filter, bool transposed);

    /// Where the core's samples lie on the chain's own grids.
    schedule::layout grids() const;

    /// How far the chain looks ahead, and back, in its inputs.
    double latency(double ratio) const;

    /// A line for each stage, then the totals.
    std::string describe(double ratio, const simd::loops& loops) const;
};

} // namespace gr::farrow::detail
