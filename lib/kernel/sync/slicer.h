// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <complex>
#include <cstdint>
#include <vector>

namespace gr::farrow::detail {

/// The nearest point of a constellation, at unit mean power, by a table over the plane.
class slicer
{
public:
    /// \throws std::invalid_argument if the points are not finite, or all alike
    explicit slicer(std::vector<std::complex<float>> points);

    std::complex<float> operator()(std::complex<float> y) const
    {
        return d_points[d_nearest[cell(y.imag()) * cells + cell(y.real())]];
    }
    float operator()(float y) const { return (*this)(std::complex(y, 0.0F)).real(); }

private:
    static constexpr size_t cells = 96;

    size_t cell(float part) const
    {
        const float place = part * d_scale + cells / 2.0F;
        return place > 0 ? static_cast<int>(std::min(place, cells - 1.0F)) : 0; // NaN too
    }

    std::vector<std::complex<float>> d_points;
    float d_scale;
    std::vector<uint16_t> d_nearest;
};

} // namespace gr::farrow::detail
