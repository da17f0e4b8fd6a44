// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/planning/planner.h"

#include "design/spec/fir_lowpass.h"
#include "kernel/planning/cost_model.h"
#include "kernel/planning/layout.h"
#include "support/arguments.h"
#include "support/cache.h"

#include <algorithm>

namespace gr::farrow::detail {

namespace {

// A core that is slow to design is the last resort.
constexpr double last_resort = 1e3;

double core_ratio(const layout& stages, double ratio)
{
    return std::ldexp(
        stages.doubler ? ratio / 2 : ratio,
        static_cast<int>(stages.halvers_before.size() + stages.halvers_after.size()));
}

std::optional<cycle>
cycle_that_pays(const layout& stages, design::farrow_size size, double ratio)
{
    const auto found = cycle::of(core_ratio(stages, ratio));
    return found && !stages.transposed &&
                   cost::repeating(size, *found) <
                       0.8 * cost::direct(size, found->value())
               ? found
               : std::nullopt;
}

double core_cost(const layout& stages, design::farrow_size size, double ratio)
{
    const double moving = (stages.transposed ? cost::transposed : cost::direct)(
        size, core_ratio(stages, ratio));
    const auto repeats = cycle_that_pays(stages, size, ratio);
    // Most such ratios stay as they are, but some are steered.
    return repeats ? 0.8 * cost::repeating(size, *repeats) + 0.2 * moving : moving;
}

double estimated_cost(const layout& stages, double ratio)
{
    double total = 0;
    double rate = 1;
    for (const auto& mask : stages.halvers_before) {
        rate /= 2;
        total += rate * cost::halver(design::estimate_fir_multipliers(mask));
    }
    if (stages.doubler) {
        total += rate * cost::doubler(design::estimate_fir_multipliers(*stages.doubler));
        rate *= 2;
    }
    double output = std::ldexp(ratio, static_cast<int>(stages.halvers_after.size()));
    const auto size = design::estimate_farrow_size(stages.core, stages.core_spurs);
    total += rate * core_cost(stages, size, ratio);
    for (const auto& mask : stages.halvers_after) {
        output /= 2;
        total += output * cost::halver(design::estimate_fir_multipliers(mask));
    }
    return design::quick_to_design(size) ? total
                                         : total * last_resort * size.multipliers();
}

std::shared_ptr<const plan>
design_stages(const layout& stages, double ratio, ratio_range range)
{
    double gain = 1;       // the most that the FIR stages amplify
    double lone_leak = 0;  // of stages whose spurs meet no others
    double coinciding = 0; // of those whose spurs can add to the core's
    const auto fir = [&](const design::lowpass_mask& mask, bool lone) {
        const auto made = design::shortest_fir(mask);
        gain *= 1 + made.reached.ripple;
        lone_leak = std::max(lone_leak, made.reached.leak);
        coinciding += lone ? 0 : made.reached.leak;
        return fir_stage{ 2, made.taps };
    };
    std::vector<fir_stage> before;
    std::vector<fir_stage> doubler;
    std::vector<fir_stage> after;
    for (const auto& mask : stages.halvers_before) {
        before.push_back(fir(mask, true));
    }
    if (stages.doubler) {
        doubler.push_back(fir(*stages.doubler, false));
    }
    for (const auto& mask : stages.halvers_after) {
        after.push_back(fir(mask, false));
    }

    auto mask = stages.core;
    mask.ripple = (1 + mask.ripple - coinciding) / gain - 1;
    const auto& partners = stages.transposed ? after : doubler;
    const auto core = design::cheapest_farrow(mask, stages.core_spurs,
                                              partners.empty() ? std::vector{ 1.0 }
                                                               : partners.front().taps);
    if (!core) {
        return nullptr;
    }
    const bool adds = stages.core_spurs == design::spurs::all_ratios;
    const double ripple = gain * (1 + core->reached.ripple) - 1 + coinciding;
    const double leak = std::max(lone_leak * (1 + ripple),
                                 gain * (core->reached.leak + (adds ? coinciding : 0)));
    return std::make_shared<const plan>(plan{
        std::move(before), std::move(doubler), core->filter, stages.transposed,
        std::move(after), range, -20 * std::log10(leak), -40 * std::log10(1 - ripple),
        cycle_that_pays(stages, { core->filter.segments(), core->filter.degree() },
                        ratio) });
}

std::shared_ptr<const plan>
search(const filter_spec& spec, double ratio, ratio_range range, bool transposed_only)
{
    std::vector<std::pair<double, layout>> ranked;
    for (auto& stages : layouts_for(design::lowpass_mask::for_floats(spec), range)) {
        if (stages.transposed || !transposed_only) {
            ranked.emplace_back(estimated_cost(stages, ratio), std::move(stages));
        }
    }
    std::stable_sort(ranked.begin(), ranked.end(),
                     [](const auto& a, const auto& b) { return a.first < b.first; });
    for (const auto& candidate : ranked) {
        if (auto made = design_stages(candidate.second, ratio, range)) {
            return made;
        }
    }
    reject("filter",
           "passband " + number_text(spec.passband()) + ", stopband " +
               number_text(spec.stopband()) + " at " +
               number_text(spec.attenuation_db()) + " dB",
           "within reach of " + std::to_string(design::max_segments) +
               " segments at a ratio of " + number_text(ratio) +
               ": widen the transition, or use the resampler, which meets it with a "
               "cascade");
}

} // namespace

std::shared_ptr<const plan>
best_plan(const filter_spec& spec, double ratio, ratio_range range, bool transposed_only)
{
    const auto key = std::tuple(design::lowpass_mask::of(spec).key(), ratio, range.low,
                                range.high, transposed_only);
    static design::cache<std::remove_const_t<decltype(key)>, std::shared_ptr<const plan>>
        plans;
    return plans.get(key, [&] { return search(spec, ratio, range, transposed_only); });
}

} // namespace gr::farrow::detail
