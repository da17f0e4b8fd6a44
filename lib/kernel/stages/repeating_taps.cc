// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/stages/repeating_taps.h"

#include "kernel/stages/phases.h"
#include "kernel/stream/delay_lines.h"

#include <cmath>

namespace gr::farrow::detail {

namespace {

constexpr small_ratio longest{ 4, 8 };
// Shorter runs do not pay for taking the signal apart, or for new taps.
constexpr size_t least_outputs = 48;

} // namespace

std::optional<small_ratio> small_ratio::of(double ratio)
{
    for (size_t outputs = 1; outputs <= longest.outputs; ++outputs) {
        const double inputs = static_cast<double>(outputs) / ratio;
        if (inputs < longest.inputs + 0.5 &&
            std::abs(std::round(inputs) / inputs - 1) < 1e-14) {
            return small_ratio{ outputs, static_cast<size_t>(std::lround(inputs)) };
        }
    }
    return std::nullopt;
}

repeating_taps::repeating_taps(
    poly_filter filter, small_ratio ratio, size_t width, size_t tile, simd::loops& loops)
    : d_filter(std::move(filter)), d_ratio(ratio), d_width(width), d_loops(loops),
      d_stride(delay_lines::stride_for(((tile + d_filter.segments()) / ratio.inputs + 2) *
                                       width)),
      d_planes((ratio.inputs + ratio.outputs) * d_stride),
      d_phases(ratio.outputs * ratio.outputs)
{
    for (phase& one : d_phases) {
        one.taps.terms.resize(d_filter.segments());
        place(one, 0);
    }
}

bool repeating_taps::phase::lies_at(simd::position at, size_t inputs_later) const
{
    // A ratio such as 1 / 3.0 is rounded, so mu creeps. This much is mu's own rounding.
    return simd::whole_part(at) == input + inputs_later &&
           std::abs(simd::centred_mu(at) - centred_mu) <= 0x1p-24F;
}

void repeating_taps::place(phase& one, simd::position at)
{
    one.input = simd::whole_part(at);
    one.centred_mu = simd::centred_mu(at);
    const auto& rows = d_filter.coefficients();
    auto& taps = one.taps.terms;
    for (size_t j = 0; j < taps.size(); ++j) {
        double gain = 0;
        for (auto row = rows.rbegin(); row != rows.rend(); ++row) {
            gain = gain * one.centred_mu + (*row)[j];
        }
        const size_t n = one.input + taps.size() - 1 - j;
        const auto offset = static_cast<uint32_t>(n % d_ratio.inputs * d_stride +
                                                  n / d_ratio.inputs * d_width);
        taps[j] = { offset, offset, static_cast<float>(gain) };
    }
    d_loops.prepare(one.taps);
}

bool repeating_taps::take(simd::position first, simd::position step, size_t count)
{
    const auto [outputs, inputs] = d_ratio;
    constexpr simd::position slack = 1 << 20;
    if (count < least_outputs ||
        outputs * step + slack - (simd::position{ inputs } << 64) > 2 * slack) {
        return false;
    }
    phase* phases = &d_phases[simd::whole_part(first * outputs) * outputs];
    for (size_t r = 0; r < outputs; ++r) {
        const simd::position at = first + r * step;
        if (!phases[r].lies_at(at, 0)) {
            place(phases[r], at);
        }
        const size_t periods = (count - 1 - r) / outputs;
        if (!phases[r].lies_at(at + periods * outputs * step, periods * inputs)) {
            return false;
        }
    }
    d_taken = phases;
    d_count = count;
    d_inputs = simd::whole_part(first + (count - 1) * step) + d_filter.segments();
    return true;
}

void repeating_taps::run(const float* x, float* y)
{
    const auto [outputs, inputs] = d_ratio;
    if (inputs > 1) {
        split_phases(d_loops, d_width, x, d_inputs,
                     { d_planes.data(), d_stride, inputs });
        x = d_planes.data();
    }
    float* made = outputs > 1 ? &d_planes[inputs * d_stride] : y;
    for (size_t r = 0; r < outputs; ++r) {
        d_loops.fir(d_taken[r].taps, x, (d_count - 1 - r) / outputs + 1,
                    made + r * d_stride);
    }
    if (outputs > 1) {
        merge_phases(d_loops, d_width, { made, d_stride, outputs }, d_count, y);
    }
}

} // namespace gr::farrow::detail
