// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>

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

} // namespace gr::farrow
