// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/rate/conversion.h"
#include "kernel/rate/filter_goal.h"

namespace gr::farrow::detail {

/// Below this ratio a filter reaches too far back to start from stored input. A
/// transposed plan needs no such start, since it serves every ratio from here down.
constexpr double slow_ratio = 1.0 / 40;

/// What a rate change's plan hangs on, and the plan.
struct planned_filters {
    rates rate{};
    ratio_range range{}; ///< in which the ratio moves with no new plan
    filter_goal goal;
    bool steady = false; ///< whether the ratio has never moved, and need not be ready to
    bool may_optimise = true; ///< until the goal is first changed

    std::shared_ptr<const plan> filters;
    std::optional<band_job> band; ///< the goal's
    bool is_narrowed = false;
};

/// Picks the planner for a rate change: none for a filter that is given, the optimising
/// one where that can serve, and otherwise the windowed one.
class rate_planner
{
public:
    explicit rate_planner(const conversion& job);

    /// \throws std::invalid_argument if its structure cannot run at these rates
    rates checked(rates rate) const;
    ratio_range range_around(double ratio) const;
    /// Whether a plan meets its goal over a range that it was not made for.
    static bool serves(const plan& filters, ratio_range range);

    /// Sets `band`, which is quick.
    /// \throws std::invalid_argument if the goal does not suit the rates
    static void fit_goal(planned_filters& now);
    /// Then sets `filters`, and may narrow `range`.
    /// \param ramp_from  ratios that a ramp may start at, which the plan covers if it can
    void design(planned_filters& now, std::initializer_list<double> ramp_from = {}) const;

    /// How far back a new plan may start reading, in inputs.
    size_t reach(const planned_filters& now) const;

private:
    filter_spec to_meet(const filter_spec& spec) const;
    std::shared_ptr<const plan> plan_as_given(double ratio, ratio_range range) const;
    std::shared_ptr<const plan> optimised(const filter_spec& spec,
                                          const planned_filters& now,
                                          std::initializer_list<double> ramp_from) const;

    any_filter d_given;
    structure d_kind;
    double d_rate_range;
    bool d_is_mirrored; // a real bandpass
    bool d_is_steered;
};

} // namespace gr::farrow::detail
