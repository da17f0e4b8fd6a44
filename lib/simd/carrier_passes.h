// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "simd/loops.h"

#include <volk/volk.h>

namespace gr::farrow::simd {

/// `loops::carrier` on VOLK, a pass for each power. It also serves where vectors hold no
/// doubles.
inline void carrier_by_passes(const std::vector<double>& powers,
                              double first,
                              double step,
                              double sign,
                              size_t count,
                              float* wave)
{
    constexpr size_t piece = 256;
    using row = std::array<double, piece>;
    for (size_t done = 0; done < count; done += piece) {
        const size_t length = std::min(piece, count - done);
        row s;
        row squares;
        std::array<row, 2> parts{};
        for (size_t i = 0; i < length; ++i) {
            const double place = first + static_cast<double>(done + i) * step;
            s[i] = 2 * (place - static_cast<int>(place)) - 1;
            squares[i] = s[i] * s[i];
        }
        for (size_t m = powers.size(); m-- > 0;) {
            double* part = parts[m % 2].data();
            volk_64f_x2_multiply_64f(part, part, squares.data(), length);
            std::transform(part, part + length, part,
                           [term = powers[m]](double sum) { return sum + term; });
        }
        for (size_t i = 0; i < length; ++i) {
            wave[2 * (done + i)] = static_cast<float>(parts[0][i]);
            wave[2 * (done + i) + 1] = static_cast<float>(parts[1][i] * s[i] * sign);
        }
    }
}

} // namespace gr::farrow::simd
