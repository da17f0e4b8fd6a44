// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cmath>

namespace gr::farrow::detail {

/// An instant on a stream's clock. One double would hold a date only to 0.2 microseconds.
struct clock_time {
    double whole = 0; ///< seconds
    double rest = 0;

    static clock_time of(double seconds)
    {
        return { std::floor(seconds), seconds - std::floor(seconds) };
    }

    clock_time operator+(double seconds) const { return { whole, rest + seconds }; }
    double operator-(const clock_time& other) const
    {
        return (whole - other.whole) + (rest - other.rest);
    }
};

} // namespace gr::farrow::detail
