// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sync/slicer.h"

#include "kernel/sync/modulation.h"
#include "kernel/sync/strobes.h"
#include "support/arguments.h"

#include <cmath>

namespace gr::farrow::detail {

slicer::slicer(std::vector<std::complex<float>> points)
    : d_points(at_unit_power(std::move(points))), d_nearest(cells * cells)
{
    using complex = std::complex<float>;
    if (std::equal(d_points.begin() + 1, d_points.end(), d_points.begin())) {
        reject("constellation", "one point repeated", "points that differ");
    }
    float edge = 0;
    for (const complex point : d_points) {
        edge = std::max({ edge, std::abs(point.real()), std::abs(point.imag()) });
    }
    d_scale = cells / 2.0F / (1.5F * edge);
    const auto centre = [&](size_t i) {
        return (static_cast<float>(i) + 0.5F - cells / 2.0F) / d_scale;
    };
    for (size_t i = 0; i < d_nearest.size(); ++i) {
        const complex y(centre(i % cells), centre(i / cells));
        const auto nearer = [&](complex a, complex b) {
            return dot(a - y, a - y) < dot(b - y, b - y);
        };
        d_nearest[i] =
            std::min_element(d_points.begin(), d_points.end(), nearer) - d_points.begin();
    }
}

} // namespace gr::farrow::detail
