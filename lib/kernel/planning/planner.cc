// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/planning/planner.h"

#include "design/spec/fir_lowpass.h"
#include "kernel/planning/cost_model.h"
#include "kernel/planning/layout.h"
#include "support/cache.h"

#include <algorithm>

namespace gr::farrow::detail {

namespace {

using stage_kind = stage_mask::kind;

// A Farrow stage that is slow to design is the last resort.
constexpr double last_resort = 1e3;

std::vector<layout> layouts_to_optimise(const filter_spec& spec, ratio_range range)
{
    const auto mask = design::lowpass_mask::for_floats(spec);
    return mask.suits_optimisers() ? layouts_for(mask, range) : std::vector<layout>();
}

/// What the FIR stages leave to the Farrow stage.
double farrow_ratio(const layout& chain, double ratio)
{
    for (const auto& stage : chain.stages) {
        ratio *= stage.type == stage_kind::down_by_2 ? 2
                 : stage.type == stage_kind::up_by_2 ? 0.5
                                                     : 1;
    }
    return ratio;
}

/// What the cost model expects of a chain, for each input.
struct estimate {
    double by_stages = 0;
    double length = 0; ///< of its impulse response, in inputs
    design::farrow_size farrow{};
    bool is_table = false;
    size_t down = 1; ///< before the Farrow stage
};

/// For each of its own inputs.
double farrow_cost(const layout& chain, design::farrow_size size, double ratio)
{
    if (chain.table) {
        return cost::table(chain.table->taps(size.segments), chain.table->pieces, ratio);
    }
    if (chain.transposed()) {
        return cost::transposed(size, ratio);
    }
    // A plan serves real samples too, which gain nothing from lanes. So those count only
    // where a table is the rival.
    return chain.stages.size() == 1 && ratio <= 1 ? cost::in_lanes(size)
                                                  : cost::direct(size, ratio);
}

estimate estimate_for(const layout& chain, double ratio)
{
    estimate sum;
    double rate = 1;
    bool before = true;
    for (const auto& stage : chain.stages) {
        if (stage.is_farrow()) {
            const auto size =
                design::estimate_farrow_size(stage.mask, chain.farrow_spurs);
            const double own = farrow_ratio(chain, ratio);
            const int taps =
                chain.table ? chain.table->taps(size.segments) : size.segments;
            sum.by_stages += rate * farrow_cost(chain, size, own);
            sum.length += taps / (chain.transposed() ? rate * own : rate);
            sum.farrow = size;
            sum.is_table = chain.table.has_value();
            rate *= own;
            before = false;
            continue;
        }
        const int multipliers = design::estimate_fir_multipliers(stage.mask);
        const bool up = stage.type == stage_kind::up_by_2;
        sum.by_stages += up ? rate * cost::up_by_2(multipliers)
                            : rate / 2 * cost::down_by_2(multipliers);
        sum.length += design::estimate_fir_length(stage.mask) / (up ? 2 * rate : rate);
        sum.down *= before && !up ? 2 : 1;
        rate *= up ? 2 : 0.5;
    }
    return sum;
}

std::optional<chain_period> period_that_pays(const estimate& chain, double ratio)
{
    // Repeating taps keep clear only of the joints between whole inputs.
    const auto period = chain_period::of(ratio, chain.down);
    return period && !chain.is_table &&
                   cost::repeating(*period, chain.length) < 0.9 * chain.by_stages
               ? period
               : std::nullopt;
}

double estimated_cost(const layout& chain, double ratio)
{
    const estimate sum = estimate_for(chain, ratio);
    const auto period = period_that_pays(sum, ratio);
    const int multipliers = sum.farrow.multipliers();
    // As repeating taps, one larger stage is twice as fast as two, which is worth half a
    // second.
    const bool quick = design::quick_to_design(sum.farrow) ||
                       (period && multipliers <= 100 && sum.farrow.segments <= 26);
    // Most ratios that repeat stay as they are, but some are steered.
    return (quick ? 1 : last_resort * multipliers) *
           (period ? 0.9 * cost::repeating(*period, sum.length) + 0.1 * sum.by_stages
                   : sum.by_stages);
}

/// The FIR stages come first, since the Farrow stage gets the ripple that they leave.
std::shared_ptr<const plan>
design_stages(const layout& chain, double ratio, ratio_range range)
{
    plan made{ std::vector<std::shared_ptr<const stage_plan>>(chain.stages.size()), ratio,
               range };
    size_t place = 0;                 // of the Farrow stage
    std::vector<double> partner{ 1 }; // the taps on its slow side
    double gain = 1;                  // the most that the FIR stages amplify
    double lone_leak = 0;             // of stages whose spurs meet no others
    double coinciding = 0; // of those whose spurs can add to the Farrow stage's
    for (size_t i = 0; i < chain.stages.size(); ++i) {
        const stage_mask& stage = chain.stages[i];
        if (stage.is_farrow()) {
            place = i;
            continue;
        }
        const bool up = stage.type == stage_kind::up_by_2;
        const auto fir = design::shortest_fir(stage.mask, up);
        gain *= 1 + fir.reached.ripple;
        lone_leak = std::max(lone_leak, fir.reached.leak);
        coinciding += stage.meets_spurs ? fir.reached.leak : 0;
        partner = up || (chain.transposed() && i == 1) ? fir.taps : partner;
        made.stages[i] = std::make_shared<fir_plan>(fir_stage{ 2, fir.taps },
                                                    up ? fir_plan::direction::up
                                                       : fir_plan::direction::down);
    }

    auto mask = chain.stages[place].mask;
    mask.ripple = (1 + mask.ripple - coinciding) / gain - 1;
    const auto farrow = design::cheapest_farrow(mask, chain.farrow_spurs, partner);
    // A design may be longer than its estimate, and so too long for the table's fast
    // loop.
    if (!farrow ||
        std::isinf(farrow_cost(
            chain, { farrow->filter.segments(), farrow->filter.degree() }, ratio))) {
        return nullptr;
    }
    made.stages[place] = std::make_shared<farrow_plan>(
        chain.table ? chain.table->cut(farrow->filter) : farrow->filter,
        chain.transposed(), farrow_ratio(chain, ratio),
        chain.table ? chain.table->pieces : 1);
    made.period = period_that_pays(estimate_for(chain, ratio), ratio);
    const bool adds = chain.farrow_spurs == design::spurs::all_ratios;
    const double ripple =
        gain * (1 + farrow->reached.ripple) - 1 + coinciding + 2 * chain.table_leak;
    const double leak = std::max(
        lone_leak * (1 + ripple),
        gain * (farrow->reached.leak + chain.table_leak + (adds ? coinciding : 0)));
    made.attenuation_db = -20 * std::log10(leak);
    made.ripple_db = -40 * std::log10(1 - ripple);
    return std::make_shared<const plan>(std::move(made));
}

std::shared_ptr<const plan>
search(const filter_spec& spec, double ratio, ratio_range range, bool transposed_only)
{
    std::vector<std::pair<double, layout>> ranked;
    for (auto& stages : layouts_to_optimise(spec, range)) {
        if (!stages.transposed() && transposed_only) {
            continue;
        }
        if (const double ns = estimated_cost(stages, ratio); std::isfinite(ns)) {
            ranked.emplace_back(ns, std::move(stages));
        }
    }
    std::stable_sort(ranked.begin(), ranked.end(),
                     [](const auto& a, const auto& b) { return a.first < b.first; });
    for (const auto& candidate : ranked) {
        if (auto made = design_stages(candidate.second, ratio, range)) {
            return made;
        }
    }
    return nullptr;
}

} // namespace

double least_cost(const filter_spec& spec, double ratio)
{
    double least = HUGE_VAL;
    for (const auto& stages : layouts_to_optimise(spec, { ratio, ratio })) {
        least = std::min(least, estimated_cost(stages, ratio));
    }
    return least;
}

std::shared_ptr<const plan>
best_plan(const filter_spec& spec, double ratio, ratio_range range, bool transposed_only)
{
    const auto key = std::tuple(design::lowpass_mask::of(spec).key(), ratio, range.low,
                                range.high, transposed_only);
    static auto& plans = design::cache<std::remove_const_t<decltype(key)>,
                                       std::shared_ptr<const plan>>::lasting();
    return plans.get(key, [&] { return search(spec, ratio, range, transposed_only); });
}

} // namespace gr::farrow::detail
