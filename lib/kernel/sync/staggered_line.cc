// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sync/staggered_line.h"

#include "kernel/sync/strobes.h"
#include "support/pi.h"

#include <volk/volk.h>

namespace gr::farrow::detail {

staggered_line::staggered_line()
{
    for (size_t k = 0; k < bins; ++k) {
        const auto turn =
            std::polar(1 - 1.0 / memory, 2 * pi * static_cast<double>(k) / bins);
        d_turns.real[k] = static_cast<float>(turn.real());
        d_turns.imaginary[k] = static_cast<float>(turn.imag());
    }
}

void staggered_line::reset() { d_upper = d_lower = {}; }

void staggered_line::add(sums& to, std::complex<float> reading) const
{
    const sums turns = d_turns; // a copy cannot overlap the sums, so this is vectorised
    for (size_t k = 0; k < bins; ++k) {
        const float real =
            to.real[k] * turns.real[k] - to.imaginary[k] * turns.imaginary[k];
        to.imaginary[k] = to.real[k] * turns.imaginary[k] +
                          to.imaginary[k] * turns.real[k] + reading.imag();
        to.real[k] = real + reading.real();
    }
}

std::complex<float> staggered_line::of(const std::complex<float>* upper,
                                       const std::complex<float>* lower,
                                       size_t readings)
{
    for (size_t i = 0; i < readings; ++i) {
        add(d_upper, upper[i]);
        add(d_lower, lower[i]);
    }
    alignas(64) row powers;
    for (size_t k = 0; k < bins; ++k) {
        powers[k] = d_upper.real[k] * d_upper.real[k] +
                    d_upper.imaginary[k] * d_upper.imaginary[k] +
                    d_lower.real[k] * d_lower.real[k] +
                    d_lower.imaginary[k] * d_lower.imaginary[k];
    }
    uint16_t best = 0;
    volk_32f_index_max_16u(&best, powers.data(), bins);
    const auto turn =
        std::complex(d_turns.real[best], d_turns.imaginary[best]) / (1 - 1 / memory);
    std::complex<float> a;
    std::complex<float> b;
    for (size_t i = 0; i < readings; ++i) {
        a = times(a, turn) + upper[i];
        b = times(b, turn) + lower[i];
    }
    return times(a, std::conj(b));
}

} // namespace gr::farrow::detail
