// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <complex>

namespace gr::farrow::detail {

/// Where I and Q take turns, the product of the band edges has no line. But each edge
/// alone is a real signal on a carrier. So its square is a tone, and the two tones differ
/// in phase by the timing. This follows their frequency, so that a slot's readings add
/// up.
class staggered_line
{
public:
    staggered_line();
    void reset();

    static constexpr size_t most_readings = 12;
    /// Takes the squares for one slot, at any scale. Its size is 1 for a clean signal
    /// whose readings add up to 1.
    std::complex<float> of(const std::complex<float>* upper,
                           const std::complex<float>* lower,
                           size_t readings);

private:
    // A tone half way between two bins loses 2 dB over this memory, in readings.
    static constexpr size_t bins = 128;
    static constexpr float memory = 32;
    using row = std::array<float, bins>;
    struct sums {
        row real;
        row imaginary;
    };
    void add(sums& to, std::complex<float> reading) const;

    sums d_turns{};
    sums d_upper{};
    sums d_lower{};
};

} // namespace gr::farrow::detail
