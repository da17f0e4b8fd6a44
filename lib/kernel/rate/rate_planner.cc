// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/rate/rate_planner.h"

#include "filter/given_filter.h"
#include "kernel/planning/planner.h"
#include "kernel/stream/input_history.h"

namespace gr::farrow::detail {

namespace {

constexpr double rounding = 1e-12; // of a ratio that was meant to be on a limit

/// Widens a range towards a ratio, as far as one plan can go.
ratio_range stretched(ratio_range range, double ratio)
{
    const double low = std::max(ratio, std::min(range.high, 1.0) / widest_range);
    const double high =
        range.low * widest_range < 1 ? std::min(ratio, range.low * widest_range) : ratio;
    return { std::min(range.low, low), std::max(range.high, high) };
}

/// A windowed plan's edges stay where they are while the ratio falls, so its aliases come
/// nearer. It gives up to an eighth of its transition to that. The range gives the rest,
/// unless a loop steers by it: then the band does.
void keep_aliases_out(design::lowpass_mask& mask, ratio_range& range, bool is_steered)
{
    mask.stop = std::clamp(range.low - mask.pass, mask.stop - (mask.stop - mask.pass) / 8,
                           mask.stop);
    const double share =
        is_steered ? std::min(range.low / (mask.pass + mask.stop), 1.0) : 1;
    mask.pass *= share;
    mask.stop *= share;
    range.low = std::max(range.low, (mask.pass + mask.stop) * (1 - rounding));
}

} // namespace

rate_planner::rate_planner(const conversion& job)
    : d_given(job.filter), d_kind(job.kind),
      d_rate_range(require_between("rate_range", job.options.rate_range, 0, 0.5)),
      d_is_mirrored(job.band && job.samples.in + job.samples.out == 2),
      d_is_steered(job.is_steered || job.options.ratio_port)
{
}

rates rate_planner::checked(rates rate) const
{
    require_positive("input_rate", rate.input);
    require_positive("output_rate", rate.output);
    const auto refuse = [&](const char* allowed) {
        reject("output_rate / input_rate",
               number_text(rate.output) + " / " + number_text(rate.input), allowed);
    };
    if (d_kind == structure::transposed && rate.ratio() > 1 + rounding) {
        refuse("at most 1 in a decimator: use the resampler to raise the rate");
    }
    if (rate.ratio() < ratio_limits.low * (1 - rounding) ||
        rate.ratio() > ratio_limits.high * (1 + rounding)) {
        refuse(d_kind == structure::transposed ? "from 1e-6 to 1" : "from 1e-6 to 1e6");
    }
    return rate;
}

ratio_range rate_planner::range_around(double ratio) const
{
    const double highest = d_kind == structure::transposed ? 1 : ratio_limits.high;
    // A ratio on the edge of the range, however it was rounded, is inside.
    const double width = d_rate_range > 0 ? d_rate_range + rounding : 0;
    return { std::clamp(ratio * (1 - width), ratio_limits.low, highest),
             std::clamp(ratio * (1 + width), ratio_limits.low, highest) };
}

bool rate_planner::serves(const plan& filters, ratio_range range)
{
    return !filters.is_windowed &&
           ((filters.range.holds(range.low) && filters.range.holds(range.high)) ||
            (filters.is_transposed() && range.high <= slow_ratio));
}

void rate_planner::fit_goal(planned_filters& now)
{
    if (const auto* edges = std::get_if<filter_edges>(&now.goal)) {
        const auto fitted = edges->fit_to(now.rate, now.steady);
        now.band = fitted.job;
        now.is_narrowed = fitted.is_narrowed;
    } else if (const auto* spec = std::get_if<filter_spec>(&now.goal)) {
        now.band = band_job::lowpass(*spec, now.rate.ratio(), now.steady);
    }
}

/// A real bandpass is two mirrored ones, whose leaks add.
filter_spec rate_planner::to_meet(const filter_spec& spec) const
{
    return filter_spec(spec.passband(), spec.stopband(),
                       std::fmin(spec.attenuation_db() + (d_is_mirrored ? 6.03 : 0), 130),
                       spec.ripple_db());
}

void rate_planner::design(planned_filters& now,
                          std::initializer_list<double> ramp_from) const
{
    if (!now.band) {
        now.filters = plan_as_given(now.rate.ratio(), now.range);
        return;
    }
    band_job job = *now.band;
    if (const auto* given = std::get_if<filter_spec>(&now.goal)) {
        const filter_spec spec = to_meet(*given);
        if (auto made = now.may_optimise ? optimised(spec, now, ramp_from) : nullptr) {
            now.filters = std::move(made);
            return;
        }
        job = band_job::lowpass(spec, now.rate.ratio(), now.steady);
        now.range = range_around(now.rate.ratio());
        keep_aliases_out(job.mask, now.range, d_is_steered);
        now.band->mask.pass = job.mask.pass;
    }
    now.filters = windowed_plan(job);
}

std::shared_ptr<const plan>
rate_planner::optimised(const filter_spec& spec,
                        const planned_filters& now,
                        std::initializer_list<double> ramp_from) const
{
    // A first plan has no past to start from, so it need not be transposed.
    const auto best = [&](ratio_range range) {
        return best_plan(spec, now.rate.ratio(), range,
                         d_kind == structure::transposed ||
                             (now.filters && range.low < slow_ratio));
    };
    ratio_range wide = now.range;
    for (const double ratio : ramp_from) {
        wide = stretched(wide, ratio);
    }
    // If no plan covers a ramp, it starts from the edge of the new range.
    const auto covering = best(wide);
    return covering ? covering : best(now.range);
}

std::shared_ptr<const plan> rate_planner::plan_as_given(double ratio,
                                                        ratio_range range) const
{
    const bool by_ratio = d_kind == structure::by_ratio;
    const bool transposed = by_ratio ? ratio < 1 : d_kind == structure::transposed;
    plan made = plan::of(design::as_cascade(d_given), transposed, ratio);
    if (by_ratio) { // the segments change sides only when the ratio leaves its range
        made.range = transposed
                         ? ratio_range{ made.range.low, std::max(1.0, range.high) }
                         : ratio_range{ std::min(1.0, range.low), made.range.high };
    }
    return std::make_shared<const plan>(std::move(made));
}

size_t rate_planner::reach(const planned_filters& now) const
{
    if (now.filters->is_windowed) {
        return input_history::length_for(now.filters->latency(now.rate.ratio()));
    }
    // An optimised chain is so quick that copying a longer past would show.
    constexpr double for_new_edges = 2048;
    double periods = d_kind == structure::by_ratio ? now.filters->latency(1) + 2 : 0;
    if (const auto* spec = std::get_if<filter_spec>(&now.goal)) {
        // Half of the filter, and room for the extra stages of a cascade.
        periods =
            0.65 * design::lowpass_mask::for_floats(to_meet(*spec)).estimated_length() +
            6;
    }
    return static_cast<size_t>(std::max(periods / slow_ratio, for_new_edges));
}

} // namespace gr::farrow::detail
