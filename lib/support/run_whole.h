// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <vector>

namespace gr::farrow::detail {

/// Takes all of `count` inputs through a kernel, into arrays that the caller makes.
///
/// most_outputs(grid, inputs) bounds a grid's outputs. step(done, room, produced) makes
/// that much room on each grid, runs the kernel from input `done` on, and returns how
/// many inputs it took. The bound holds unless a setter on another thread raises a rate
/// meanwhile. One spare place shows that by being filled, and another step follows.
template <class Most, class Step>
void run_whole(size_t grids, size_t count, const Most& most_outputs, const Step& step)
{
    std::vector<size_t> room(grids);
    std::vector<size_t> produced(grids);
    size_t done = 0;
    do {
        for (size_t g = 0; g < grids; ++g) {
            room[g] = most_outputs(g, count - done) + 1;
        }
        done += step(done, room.data(), produced.data());
    } while (done < count ||
             !std::equal(produced.begin(), produced.end(), room.begin(), std::less()));
}

} // namespace gr::farrow::detail
