// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/sync/modulation.h"

#include <algorithm>

namespace gr::farrow::detail {

/// What a symbol says of the carrier's phase, as tables. They are for a little more noise
/// than the modulation is used in, and for symbols whose mean power with it is 1.
class constellation_map
{
public:
    /// \param crosstalk  the power that is on the imaginary axis besides
    constellation_map(const modulation& waveform, double crosstalk);

    struct cell {
        std::complex<float> point; ///< the mean of those that it may be
        /// How much likelier it is if the phase is right. If that is random, its mean is
        /// 0 and its variance 1.
        float fit;
    };
    /// Both parts are under 3 in size.
    const cell& at(float real, float imaginary) const
    {
        return d_cells[index(imaginary) * d_size + index(real)];
    }
    /// The mean of `fit` in that noise.
    float usual_fit() const { return d_usual_fit; }
    /// The points' mean power.
    float power() const { return d_power; }

    /// Strips the data: the result turns with `symmetry` times the carrier's phase, and
    /// is as large as that can be trusted. y is finite.
    std::complex<float> harmonic(std::complex<float> y) const;

private:
    size_t index(float part) const
    {
        const auto size = static_cast<int>(d_size);
        return std::clamp(static_cast<int>(part * d_scale + static_cast<float>(size) / 2),
                          0, size - 1);
    }

    int d_symmetry;
    size_t d_size;
    float d_scale = 0; // cells for a unit
    float d_usual_fit = 0;
    float d_power = 1;
    std::vector<cell> d_cells;
    std::vector<std::complex<float>> d_harmonics; // by the radius, in half cells
};

} // namespace gr::farrow::detail
