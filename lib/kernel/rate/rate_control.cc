// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/rate/rate_control.h"

#include "design/spec/lowpass_mask.h"
#include "filter/given_filter.h"
#include "kernel/planning/planner.h"
#include "simd/back_ends.h"
#include "support/arguments.h"

#include <algorithm>
#include <stdexcept>

namespace gr::farrow::detail {

namespace {

constexpr double rounding = 1e-12; // of a ratio that was meant to be on a limit

constexpr double max_shift = 1000;

using rate_request = rate_control::request;

const std::vector<command_key<rate_request>> bandpass_commands{
    { "center_freq", &rate_request::center_freq },
    { "freq", &rate_request::center_freq },
    { "input_rate", &rate_request::input_rate },
    { "output_rate", &rate_request::output_rate },
    { "ramp", &rate_request::ramp },
    { "shift_time", &rate_request::shift },
};
const std::vector<command_key<rate_request>>
    lowpass_commands(bandpass_commands.begin() + 2, bandpass_commands.end());

int64_t checked_ramp(double ramp)
{
    return std::llround(require_between("ramp", ramp, 0, 1e12));
}

bool serves(const plan& filters, ratio_range range)
{
    return (filters.range.holds(range.low) && filters.range.holds(range.high)) ||
           (filters.farrow().transposed && range.high <= slow_ratio);
}

/// Widens a range towards a ratio, as far as one plan can go.
ratio_range stretched(ratio_range range, double ratio)
{
    const double low = std::max(ratio, std::min(range.high, 1.0) / widest_range);
    const double high =
        range.low * widest_range < 1 ? std::min(ratio, range.low * widest_range) : ratio;
    return { std::min(range.low, low), std::max(range.high, high) };
}

} // namespace

rate_control::rate_control(const conversion& job)
    : d_filter(job.filter), d_kind(job.kind), d_band(job.band),
      d_format({ job.band ? 2 : job.samples.in, checked_streams(job.options) }),
      d_rate_range(require_between("rate_range", job.options.rate_range, 0, 0.5)),
      d_back_end(simd::back_end::named(job.options.backend)),
      d_running_ratio(job.rate.ratio()), d_settings(first_settings(job))
{
    if (d_band) {
        d_mixers = std::make_shared<const mixer_loops>(
            d_back_end, current().stages->allowance(), d_band->mixing(job.rate.ratio()));
    }
}

rate_control::settings rate_control::first_settings(const conversion& job)
{
    const double ratio = job.rate.ratio();
    settings first;
    first.rate = checked(job.rate);
    first.ramp = checked_ramp(job.options.ramp);
    first.range = range_around(ratio);
    if (d_band) {
        first.tuning = tune(job.rate, job.center_freq);
    }
    const auto* spec = std::get_if<filter_spec>(&d_filter);
    first.filters = spec != nullptr ? best_plan(*spec, ratio, first.range,
                                                d_kind == structure::transposed)
                                    : plan_as_given(ratio, first.range);
    first.stages = make_chain(first.filters);
    return first;
}

std::shared_ptr<const plan> rate_control::plan_as_given(double ratio,
                                                        ratio_range range) const
{
    const bool by_ratio = d_kind == structure::by_ratio;
    const bool transposed = by_ratio ? ratio < 1 : d_kind == structure::transposed;
    plan made = plan::of(design::as_cascade(d_filter), transposed, ratio);
    if (by_ratio) { // the segments change sides only when the ratio leaves its range
        made.range = transposed
                         ? ratio_range{ made.range.low, std::max(1.0, range.high) }
                         : ratio_range{ std::min(1.0, range.low), made.range.high };
    }
    return std::make_shared<const plan>(std::move(made));
}

carrier rate_control::tune(rates rate, double center_freq)
{
    carrier tuned = d_band->tune(rate, center_freq);
    const widths sides = d_band->samples();
    d_offsets.look_at(center_freq, std::max(rate.input, rate.output),
                      (rate.input >= rate.output ? sides.in : sides.out) == 1);
    return tuned;
}

rates rate_control::checked(rates rate) const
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

ratio_range rate_control::range_around(double ratio) const
{
    const double highest = d_kind == structure::transposed ? 1 : ratio_limits.high;
    // A ratio on the edge of the range, however it was rounded, is inside.
    const double width = d_rate_range > 0 ? d_rate_range + rounding : 0;
    return { std::clamp(ratio * (1 - width), ratio_limits.low, highest),
             std::clamp(ratio * (1 + width), ratio_limits.low, highest) };
}

bool rate_control::update(const command& values, bool may_design)
{
    const auto asked =
        request_from<request>(values, d_band ? bandpass_commands : lowpass_commands);
    return d_settings.try_change(
        [&](settings& now) { return edit(now, asked, may_design); });
}

void rate_control::update(const request& asked)
{
    d_settings.change([&](settings& now) { edit(now, asked, true); });
}

bool rate_control::edit(settings& now, const request& asked, bool may_design)
{
    const rates before = now.rate;
    now.rate = checked({ asked.input_rate.value_or(before.input),
                         asked.output_rate.value_or(before.output) });
    now.ramp = asked.ramp ? checked_ramp(*asked.ramp) : now.ramp;
    const auto note = [&](changes& kind) {
        kind = { kind.count + 1, asked.abrupt ? 0 : now.ramp };
    };

    if (require_between("shift_time", asked.shift.value_or(0), -max_shift, max_shift) !=
        0) {
        now.total_shift = now.total_shift + fixed::signed_quotient(*asked.shift, 1);
        note(now.of_shift);
    }
    const double center_freq = asked.center_freq.value_or(now.tuning.center_freq);
    if (d_band && (now.rate != before || center_freq != now.tuning.center_freq)) {
        now.tuning = tune(now.rate, center_freq);
        note(now.of_tuning);
    }
    if (now.rate != before) {
        note(now.of_rate);
    }
    if (!now.range.holds(now.rate.ratio())) {
        now.range = range_around(now.rate.ratio());
        if (!serves(*now.filters, now.range)) {
            if (!may_design) {
                return false;
            }
            now.filters = plan_for(before.ratio(), now, now.of_rate.ramp > 0);
            now.stages = make_chain(now.filters);
        }
    }
    return true;
}

std::shared_ptr<const plan>
rate_control::plan_for(double old_ratio, const settings& after, bool ramps) const
{
    const auto* spec = std::get_if<filter_spec>(&d_filter);
    if (spec == nullptr) {
        return plan_as_given(after.rate.ratio(), after.range);
    }
    const auto best = [&](ratio_range range) {
        return best_plan(*spec, after.rate.ratio(), range,
                         d_kind == structure::transposed || range.low < slow_ratio);
    };
    if (ramps) {
        try {
            const double running = d_running_ratio.load(std::memory_order_relaxed);
            return best(stretched(stretched(after.range, running), old_ratio));
        } catch (const std::invalid_argument&) {
            // No plan covers the ramp, so it starts from the edge of the new range.
        }
    }
    return best(after.range);
}

std::string rate_control::describe() const
{
    const settings now = current();
    return (d_band ? d_band->describe(now.tuning, now.rate.ratio(), *d_mixers) : "") +
           now.stages->describe(now.rate.ratio());
}

std::shared_ptr<chain> rate_control::make_chain(std::shared_ptr<const plan> filters)
{
    const double mixers = d_band ? d_band->mixing(filters->usual_ratio).least_time() : 0;
    auto made = std::make_shared<chain>(std::move(filters), d_format, d_back_end, mixers);
    const std::lock_guard lock(d_chains_mutex);
    const auto is_spent = [](const auto& one) { return one.use_count() == 1; };
    d_chains.erase(std::remove_if(d_chains.begin(), d_chains.end(), is_spent),
                   d_chains.end());
    return d_chains.emplace_back(std::move(made));
}

size_t rate_control::replan_reach() const
{
    if (const auto* spec = std::get_if<filter_spec>(&d_filter)) {
        // Half of the filter, and room for the extra stages of a cascade.
        return static_cast<size_t>(
            (0.65 * design::lowpass_mask::for_floats(*spec).estimated_length() + 6) /
            slow_ratio);
    }
    return d_kind == structure::by_ratio
               ? static_cast<size_t>((current().filters->latency(1) + 2) / slow_ratio)
               : 0;
}

} // namespace gr::farrow::detail
