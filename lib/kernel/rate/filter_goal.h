// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/rate/filter_edges.h"
#include "kernel/rate/rate_request.h"

#include <variant>

namespace gr::farrow::detail {

/// What a rate change's filters are made to. Nothing, if they were given.
using filter_goal = std::variant<std::monostate, filter_spec, filter_edges>;

/// The goal that a request leaves. Edges in Hz count against the new rates.
/// \throws std::invalid_argument if the request does not suit the goal
filter_goal goal_after(const filter_goal& goal, const rate_request& asked, rates rate);

/// Adds its numbers under their command keys.
void list_goal(const filter_goal& goal, rates rate, command& values);

} // namespace gr::farrow::detail
