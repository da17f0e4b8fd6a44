// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stages/plan.h"

#include <gnuradio/farrow/filter_spec.h>

#include <memory>

namespace gr::farrow::detail {

/// The chain that meets the specification at every ratio in the range, and that the cost
/// model expects to be fastest at `ratio`. The same arguments always give the same plan.
/// Below 1, the range spans a factor of `widest_range` at most.
/// \throws std::invalid_argument if `transposed_only` rules out every chain
std::shared_ptr<const plan>
best_plan(const filter_spec& spec, double ratio, ratio_range range, bool transposed_only);

/// What the cost model expects of the best plan for one ratio, in nanoseconds for each
/// input. It designs nothing.
double least_cost(const filter_spec& spec, double ratio);

constexpr double widest_range = 4;

} // namespace gr::farrow::detail
