// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cmath>

namespace gr::farrow::detail {

/// Keeps the noise between signals from being lifted to their level, in which a Costas
/// loop or a slicer downstream would wander off.
class gap_gain
{
public:
    /// \param gain  that would take this strobe to a mean power of 1
    float limit(float gain, bool in_signal, bool is_sure)
    {
        if (is_sure) {
            d_age = std::min(d_age + 1, memory);
            d_held += (gain - d_held) / d_age;
        }
        // A weaker signal that is not noticed yet comes out at no less than a quarter.
        return in_signal || d_age == 0 ? gain : std::clamp(d_held, gain / 4, gain);
    }

private:
    static constexpr float memory = 1024; // long beside the noise that borders a signal

    float d_held = 0;
    float d_age = 0;
};

} // namespace gr::farrow::detail
