// SPDX-License-Identifier: GPL-3.0-or-later
// Each kind of stage, as a plan sees it.
#include "filter/multipliers.h"
#include "kernel/stages/direct_farrow.h"
#include "kernel/stages/fir_stages.h"
#include "kernel/stages/plan.h"
#include "kernel/stages/transposed_farrow.h"
#include "support/arguments.h"

namespace gr::farrow::detail {

double farrow_plan::look_ahead(double ratio) const
{
    return filter.segments() / 2.0 / (transposed ? ratio : 1);
}

double farrow_plan::multiplications(double ratio) const
{
    const int multipliers = design::multipliers(filter);
    return transposed ? filter.degree() + multipliers * ratio
                      : multipliers + filter.degree() * ratio;
}

std::string farrow_plan::describe(double ratio, const simd::loops& loops) const
{
    const auto first =
        loops.describe(transposed ? simd::loop::power_sums : simd::loop::branches);
    const auto second = loops.describe(transposed ? simd::loop::fir : simd::loop::horner);
    return std::string(transposed ? "transposed" : "direct") + " Farrow, ratio " +
           number_text(ratio, 4) + ": N = " + std::to_string(filter.segments()) +
           ", M = " + std::to_string(filter.degree()) + ", " +
           std::to_string(design::multipliers(filter)) + " multipliers; " + first +
           (second != first ? " then " + second : "");
}

std::unique_ptr<stage> farrow_plan::make(const surroundings& chain) const
{
    if (!transposed) {
        return std::make_unique<direct_farrow>(filter, d_repeats, chain.samples,
                                               chain.loops, chain.times);
    }
    // A time shift can speed the inputs up by half, and ringing doubles the reach.
    const double factor = chain.whole.grids().output_factor;
    const transposed_farrow::limits most{
        1.5 * std::max(1.0, factor * chain.whole.range.high),
        static_cast<size_t>(2 * factor * (chain.whole.latency(1) + 2))
    };
    return std::make_unique<transposed_farrow>(filter, most, chain.samples, chain.loops,
                                               chain.times);
}

stage_plan::factors fir_plan::fixed_change() const
{
    return { d_up ? d_filter.factor : 1, d_up ? 1 : d_filter.factor,
             d_filter.taps.size() % 2 == 0 ? 0.5 : 0 };
}

double fir_plan::look_ahead(double ratio) const
{
    return static_cast<double>(d_filter.taps.size() - 1) / 2 / std::max(ratio, 1.0);
}

double fir_plan::multiplications(double ratio) const
{
    return design::multipliers(d_filter.taps) * std::min(ratio, 1.0);
}

std::string fir_plan::describe(double /*ratio*/, const simd::loops& loops) const
{
    const auto& [factor, taps] = d_filter;
    const bool half_band = factor == 2 && taps.size() > 3 && taps[1] == 0;
    return std::string(half_band ? "half-band FIR" : "FIR") +
           (d_up ? ", up by " : ", down by ") + std::to_string(factor) + ": " +
           std::to_string(taps.size()) + " taps, " +
           std::to_string(design::multipliers(taps)) + " multipliers; " +
           loops.describe(simd::loop::fir);
}

std::unique_ptr<stage> fir_plan::make(const surroundings& chain) const
{
    if (d_up) {
        return std::make_unique<fir_interpolator>(d_filter, chain.samples, chain.loops);
    }
    return std::make_unique<fir_decimator>(d_filter, chain.samples, chain.loops);
}

} // namespace gr::farrow::detail
