// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/planning/band_job.h"

#include <gnuradio/farrow/filter_spec.h>

#include <memory>

namespace gr::farrow::detail {

/// The chain of optimised filters that meets the specification at every ratio in the
/// range, and that the cost model expects to be fastest at `ratio`. The same arguments
/// always give the same plan. Below 1, the range spans a factor of `widest_range` at
/// most. Null if the filters would be too long to optimise.
std::shared_ptr<const plan>
best_plan(const filter_spec& spec, double ratio, ratio_range range, bool transposed_only);

/// The same from closed-form filters, for a band of any width. It runs no optimiser, so
/// it serves while a block runs.
/// \throws std::invalid_argument if a filter would have over 600,000 taps
std::shared_ptr<const plan> windowed_plan(const band_job& job);

/// What the cost model expects of the best plan for one ratio, in nanoseconds for each
/// input. It designs nothing. Infinite where there is none.
double least_cost(const filter_spec& spec, double ratio);

constexpr double widest_range = 4;

} // namespace gr::farrow::detail
