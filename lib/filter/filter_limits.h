// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/arguments.h"

#include <algorithm>

// The limits of every filter that is made to a specification. Edges are fractions of the
// lower rate.
namespace gr::farrow::filter_limits {

/// Of an edge, in a filter bank whose channels are oversampled.
constexpr double widest = 2.5;

/// For a band that reaches this far from its centre. The look-ahead grows with 1 over the
/// transition, and the sharp filter's length with the band over the transition.
inline double least_transition(double reach) { return std::max(1e-6, 1e-4 * reach); }

/// The transition as a fraction of the input's rate, which makes a look-ahead of 2.5e8.
constexpr double least_of_input = 1e-8;

inline double checked_attenuation(double db)
{
    return require_between("attenuation_db", db, 20, 130);
}
inline double checked_ripple(double db)
{
    return require_between("ripple_db", db, 0.001, 3);
}

} // namespace gr::farrow::filter_limits
