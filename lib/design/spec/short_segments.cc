// SPDX-License-Identifier: GPL-3.0-or-later
#include "design/spec/short_segments.h"

#include "support/legendre.h"

#include <algorithm>
#include <cmath>

namespace gr::farrow::design {

short_segments
short_segments::within(double leak, const lowpass_mask& mask, double stretch)
{
    // Straight segments give a tone of f cycles a segment images of (f / k)^2, for each
    // whole k. Those that can land on one frequency add up to 1.5 f^2. The worst tone is
    // early in the transition, where the gain is still near 1.
    const double middle = (mask.pass + mask.stop) / 2;
    const double worst = (mask.pass * mask.pass + middle * middle) / 2;
    return { stretch,
             static_cast<int>(std::ceil(std::sqrt(1.5 * worst / leak) / stretch)) };
}

int short_segments::taps(int segments) const
{
    return 2 * static_cast<int>(std::ceil(segments * stretch / 2));
}

poly_filter short_segments::cut(const poly_filter& prototype) const
{
    const int count = taps(prototype.segments()) * pieces;
    const double length = 1 / (stretch * pieces); // in the prototype's segments
    const double joints = prototype.segments() % 2 / 2.0;
    coefficient_table rows(2, std::vector<double>(count));
    for (int j = count / 2; j < count; ++j) {
        const double begin = (j - count / 2.0) * length;
        // The prototype may jump at a joint, so each side of one is integrated alone.
        for (double from = begin; from < begin + length;) {
            const double to =
                std::min(begin + length, std::floor(from - joints) + 1 + joints);
            for (const double node : { -1 / std::sqrt(3.0), 1 / std::sqrt(3.0) }) {
                const double t = (from + to + node * (to - from)) / 2;
                const double share =
                    prototype.impulse_response(t) / stretch * (to - from) / (2 * length);
                rows[0][j] += share;
                rows[1][j] += 3 * share * (2 * (t - begin) / length - 1);
            }
            from = to;
        }
        rows[0][count - 1 - j] = rows[0][j];
        rows[1][count - 1 - j] = -rows[1][j];
    }
    return poly_filter(rows);
}

} // namespace gr::farrow::design
