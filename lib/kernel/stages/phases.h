// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "simd/loops.h"
#include "simd/volk_steps.h"
#include "support/unroll.h"

#include <cstring>

// Takes a signal apart into its polyphase components, and puts it together.
namespace gr::farrow::detail {

/// Copies samples between arrays in which they are that many samples apart.
inline void copy_spaced(const float* from,
                        size_t from_step,
                        float* to,
                        size_t to_step,
                        size_t count,
                        size_t width)
{
    if (from_step == 1 && to_step == 1) {
        std::copy_n(from, count * width, to);
        return;
    }
    const auto copy = [&](auto bytes) {
        FARROW_UNROLL(4)
        for (size_t i = 0; i < count; ++i) {
            std::memcpy(to + i * to_step * width, from + i * from_step * width, bytes);
        }
    };
    width == 1 ? copy(std::integral_constant<size_t, sizeof(float)>())
               : copy(std::integral_constant<size_t, 2 * sizeof(float)>());
}

/// phases[r][i] = x[r + i * phases.count], for `count` samples of x.
inline void split_phases(const simd::light_loops& loops,
                         size_t width,
                         const float* x,
                         size_t count,
                         simd::planes<float> phases)
{
    const size_t pairs = phases.count == 2 ? count / 2 : 0;
    if (pairs > 0) {
        width == 1 ? simd::split_floats(x, pairs, phases[0], phases[1])
                   : loops.split(x, pairs, phases[0], phases[1]);
    }
    for (size_t n = 2 * pairs; n < std::min(count, 2 * pairs + phases.count); ++n) {
        copy_spaced(x + n * width, phases.count, phases[n - 2 * pairs] + pairs * width, 1,
                    (count - n - 1) / phases.count + 1, width);
    }
}

/// The reverse.
inline void merge_phases(const simd::light_loops& loops,
                         size_t width,
                         simd::planes<const float> phases,
                         size_t count,
                         float* y)
{
    const size_t pairs = phases.count == 2 ? count / 2 : 0;
    if (pairs > 0) {
        width == 1 ? simd::merge_floats(phases[0], phases[1], pairs, y)
                   : loops.merge(phases[0], phases[1], pairs, y);
    }
    for (size_t n = 2 * pairs; n < std::min(count, 2 * pairs + phases.count); ++n) {
        copy_spaced(phases[n - 2 * pairs] + pairs * width, 1, y + n * width, phases.count,
                    (count - n - 1) / phases.count + 1, width);
    }
}

} // namespace gr::farrow::detail
