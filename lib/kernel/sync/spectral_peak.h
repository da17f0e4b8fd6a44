// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cstddef>

namespace gr::farrow::detail {

/// How far the top of the parabola through three values lies from the middle one.
inline float peak_offset(float before, float middle, float after)
{
    const float bend = 2 * middle - before - after;
    return bend > 0 ? std::clamp((after - before) / (2 * bend), -1.0F, 1.0F) : 0;
}

} // namespace gr::farrow::detail
