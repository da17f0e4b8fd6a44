// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/mixing/repeating_tone.h"

#include <boost/integer/mod_inverse.hpp>
#include <volk/volk.h>

namespace gr::farrow::detail {

namespace {

// A phase this near is the same to single precision.
constexpr double same_phase = 0x1p-28; // cycles

double cycles_in(phase_word phase)
{
    return static_cast<double>(static_cast<int64_t>(phase)) * 0x1p-64;
}

/// The tone's cycles and samples in a period. Quarter cycles need no products at all.
std::optional<short_fraction> period_of(double cycles)
{
    // A centre past the band's edge, or a phase word, has fewer digits than a double.
    const auto period = short_fraction::close_to(std::abs(cycles), 0x1p-43);
    return period && 4 % period->inputs != 0 ? period : std::nullopt;
}

} // namespace

std::string repeating_tone::describe(double cycles, const simd::light_loops& loops)
{
    const double turn = std::remainder(cycles, 1);
    return period_of(turn)                   ? "volk (volk_32fc_x2_multiply_32fc)"
           : std::remainder(turn, 0.25) == 0 ? "no products"
                                             : loops.describe(simd::loop::mix);
}

void repeating_tone::mix(
    const float* x, phase_word phase, phase_word step, size_t count, float* y)
{
    if (step != d_step) {
        take_step(step);
    }
    if (d_period == 0) {
        return d_any.mix(x, phase, step, count, y);
    }
    const size_t first = place_of(phase);
    for (; d_made < first + count; ++d_made) {
        d_table[d_made] = phasor(d_origin + step * d_made);
    }
    using complex = std::complex<float>;
    volk_32fc_x2_multiply_32fc(reinterpret_cast<complex*>(y),
                               reinterpret_cast<const complex*>(x), &d_table[first],
                               count);
}

void repeating_tone::take_step(phase_word step)
{
    const auto period = period_of(cycles_in(step));
    d_step = step;
    d_period = period ? period->inputs : 0;
    d_made = 0;
    if (period) {
        const auto inverse = static_cast<size_t>(boost::integer::mod_inverse(
            static_cast<int>(period->outputs), static_cast<int>(period->inputs)));
        d_inverse = cycles_in(step) > 0 ? inverse : d_period - inverse;
    }
}

/// Where the table has that phase. If nowhere, the table starts again from it.
size_t repeating_tone::place_of(phase_word phase)
{
    const auto period = static_cast<double>(d_period);
    const auto turns =
        static_cast<size_t>(std::lround((cycles_in(phase - d_origin) + 1) * period));
    const size_t place = turns * d_inverse % d_period;
    if (d_made > 0 &&
        std::abs(cycles_in(d_origin + d_step * place - phase)) < same_phase) {
        return place;
    }
    d_origin = phase;
    d_made = 0;
    return 0;
}

} // namespace gr::farrow::detail
