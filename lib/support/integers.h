// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::farrow {

/// The least power of two that is no less than this.
constexpr size_t power_of_two_from(size_t least)
{
    size_t size = 1;
    while (size < least) {
        size *= 2;
    }
    return size;
}

/// The smaller of two counts, one of which fits a size_t. The other may be the distance
/// to a sample far ahead, which on a 32-bit system does not.
constexpr size_t smaller_count(uint64_t a, uint64_t b)
{
    return static_cast<size_t>(a < b ? a : b);
}

/// A count that is to size an array. If no array can be so long, it is one that cannot be
/// allocated, and not a small one.
constexpr size_t array_size(uint64_t count) { return smaller_count(count, PTRDIFF_MAX); }

/// The quotient, rounded down. `below` is positive.
constexpr int64_t floor_div(int64_t above, int64_t below)
{
    // Nearly every stage has a factor of 2, and a division takes as long as a short
    // call's sums.
    return below == 2 ? above >> 1 : (above >= 0 ? above : above - below + 1) / below;
}

/// From 0 to period - 1, for a value of either sign.
constexpr size_t modulo(int64_t value, size_t period)
{
    const auto size = static_cast<int64_t>(period);
    const int64_t rest = value % size;
    return rest < 0 ? rest + size : rest;
}

} // namespace gr::farrow
