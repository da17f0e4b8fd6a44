// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/timeline.h"

#include <gnuradio/farrow/poly_filter.h>

#include <optional>
#include <string>

namespace gr::farrow::detail {

constexpr ratio_range ratio_limits{ 1e-6, 1e6 };

/// The filters of a rate change, in the order that the signal meets them.
struct plan {
    using taps = std::vector<double>;

    std::vector<taps> halvers_before;
    std::optional<taps> doubler;
    poly_filter core; ///< with a stretch of 1
    bool transposed;
    std::vector<taps> halvers_after;

    ratio_range range; ///< the ratios that it may run at
    /// What it reaches, if it was made to a specification.
    std::optional<double> attenuation_db;
    std::optional<double> ripple_db;

    /// A plan that runs the filter as given.
    static plan of(const poly_filter& filter, bool transposed);

    /// The rates on each side of the core, in octaves above the chain's own.
    int input_octaves() const
    {
        return (doubler ? 1 : 0) - static_cast<int>(halvers_before.size());
    }
    int output_octaves() const { return static_cast<int>(halvers_after.size()); }

    /// How far the chain looks ahead, and back, in its inputs.
    double latency(double ratio) const;

    /// A line for each stage, then the totals.
    std::string describe(double ratio, const simd::loops& loops) const;
};

} // namespace gr::farrow::detail
