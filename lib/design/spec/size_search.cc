// SPDX-License-Identifier: GPL-3.0-or-later
#include "design/spec/size_search.h"

#include <algorithm>

namespace gr::farrow::design {

namespace {

constexpr int max_degree = 20;

} // namespace

std::optional<farrow_size> size_search::cheapest()
{
    if (!grow()) {
        return std::nullopt;
    }
    shrink();
    return d_size;
}

/// Tries one size, and keeps it if it passes.
bool size_search::take(farrow_size size)
{
    const auto covers = [&](farrow_size failed) {
        return failed.segments >= size.segments && failed.degree >= size.degree;
    };
    if (size.segments < 2 || size.degree < 1 || size.degree > max_degree ||
        std::any_of(d_failed.begin(), d_failed.end(), covers)) {
        return false;
    }
    if (!d_passes(size)) {
        d_failed.push_back(size);
        return false;
    }
    d_size = size;
    return true;
}

/// Finds some size that works, from the estimate up.
bool size_search::grow()
{
    if (d_estimate.segments > max_segments * 5 / 4) {
        return false;
    }
    farrow_size size{ std::min(d_estimate.segments, max_segments),
                      std::min(d_estimate.degree, max_degree) };
    const int enough_degree = std::min(size.degree + 3 + size.degree / 4, max_degree);
    while (!take(size)) {
        if (size.segments == max_segments && size.degree >= enough_degree) {
            return false;
        }
        size.segments =
            std::min(size.segments + 2 + size.segments / 24 * 2, max_segments);
        size.degree = std::min(size.degree + 1, enough_degree);
    }
    return true;
}

/// Moves to cheaper sizes until none of the neighbouring degrees has one.
void size_search::shrink()
{
    const auto longest_cheaper = [&](int degree) {
        const int segments = 2 * ((d_size.multipliers() - 1) / (degree + 1));
        return farrow_size{ std::min(segments, max_segments), degree };
    };
    while (take({ d_size.segments, d_size.degree - 1 }) ||
           take(longest_cheaper(d_size.degree)) ||
           take(longest_cheaper(d_size.degree - 1)) ||
           take(longest_cheaper(d_size.degree + 1))) {
    }
}

} // namespace gr::farrow::design
