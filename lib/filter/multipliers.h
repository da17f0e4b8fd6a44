// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/poly_filter.h>

#include <algorithm>

// Coefficients other than zero, with each symmetric pair as one.
namespace gr::farrow::design {

inline int multipliers(const std::vector<double>& taps, bool symmetric)
{
    const auto end =
        taps.end() - static_cast<std::ptrdiff_t>(symmetric ? taps.size() / 2 : 0);
    return static_cast<int>(
        std::count_if(taps.begin(), end, [](double tap) { return tap != 0; }));
}

inline int multipliers(const std::vector<double>& taps)
{
    return multipliers(taps, std::equal(taps.begin(), taps.end(), taps.rbegin()));
}

inline int branch_multipliers(const poly_filter& filter)
{
    const bool symmetric = filter.symmetric();
    int total = 0;
    for (const auto& branch : filter.coefficients()) {
        total += multipliers(branch, symmetric);
    }
    return total;
}

/// With those of Horner's rule.
inline int multipliers(const poly_filter& filter)
{
    return branch_multipliers(filter) + filter.degree();
}

} // namespace gr::farrow::design
