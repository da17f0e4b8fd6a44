// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/rate_control.h"

#include "design/arguments.h"
#include "design/lowpass_mask.h"
#include "kernel/planner.h"
#include "simd/back_ends.h"

#include <algorithm>
#include <stdexcept>

namespace gr::farrow::detail {

namespace {

constexpr double rounding = 1e-12; // of a ratio that was meant to be on a limit

constexpr double max_shift = 1000;

int64_t checked_ramp(double ramp)
{
    return std::llround(require_between("ramp", ramp, 0, 1e12));
}

bool serves(const plan& filters, ratio_range range)
{
    return (filters.range.holds(range.low) && filters.range.holds(range.high)) ||
           (filters.transposed && range.high <= slow_ratio);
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

rate_control::rate_control(rates rate,
                           const any_filter& filter,
                           const rate_options& options,
                           structure kind,
                           size_t width)
    : d_kind(kind), d_format{ width, static_cast<size_t>(require_whole(
                                         "streams", options.streams, 1, max_streams)) },
      d_rate_range(require_between("rate_range", options.rate_range, 0, 0.5)),
      d_instruction_set(simd::chosen_instruction_set())
{
    d_settings = {
        checked(rate), checked_ramp(options.ramp), range_around(rate.ratio()), {}
    };
    const bool transposed = kind == structure::transposed;
    if (const auto* spec = std::get_if<filter_spec>(&filter)) {
        d_spec = *spec;
        d_settings.filters = best_plan(*spec, rate.ratio(), d_settings.range, transposed);
    } else {
        const auto* alone = std::get_if<poly_filter>(&filter);
        d_settings.filters = std::make_shared<const plan>(plan::of(
            alone != nullptr ? cascade(*alone) : std::get<cascade>(filter), transposed));
    }
    publish(rate.ratio());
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

void rate_control::update(const request& asked)
{
    const std::lock_guard setter(d_setter_mutex);
    const settings before = current();
    settings after = before;
    after.rate = checked({ asked.input_rate.value_or(before.rate.input),
                           asked.output_rate.value_or(before.rate.output) });
    after.ramp = asked.ramp ? checked_ramp(*asked.ramp) : before.ramp;
    const double shift =
        require_between("shift_time", asked.shift.value_or(0), -max_shift, max_shift);
    const int64_t ramp = asked.abrupt ? 0 : after.ramp;

    std::unique_ptr<chain> filters;
    if (!before.range.holds(after.rate.ratio())) {
        after.range = range_around(after.rate.ratio());
        if (!serves(*before.filters, after.range)) {
            after.filters = plan_for(before, after, ramp > 0);
            filters = make_chain(after.filters);
        }
    }

    const std::lock_guard lock(d_mutex);
    if (after.rate != before.rate) {
        d_change.rate = after.rate;
        d_change.rate_ramp = ramp;
        d_change.range = after.range;
    }
    if (filters) {
        d_change.filters.swap(filters);
    }
    if (shift != 0) {
        d_change.shift += shift;
        d_change.shift_ramp = ramp;
    }
    d_settings = after;
    d_changed.store(true, std::memory_order_release);
}

std::shared_ptr<const plan>
rate_control::plan_for(const settings& before, const settings& after, bool ramps) const
{
    const auto best = [&](ratio_range range) {
        return best_plan(d_spec.value_or(filter_spec()), after.rate.ratio(), range,
                         d_kind == structure::transposed || range.low < slow_ratio);
    };
    if (ramps) {
        try {
            const double running = d_running_ratio.load(std::memory_order_relaxed);
            return best(stretched(stretched(after.range, running), before.rate.ratio()));
        } catch (const std::invalid_argument&) {
            // No plan covers the ramp, so it starts from the edge of the new range.
        }
    }
    return best(after.range);
}

rate_control::settings rate_control::current() const
{
    const std::lock_guard lock(d_mutex);
    return d_settings;
}

rate_control::change rate_control::take()
{
    const std::lock_guard lock(d_mutex);
    d_changed.store(false, std::memory_order_relaxed);
    return std::exchange(d_change, {});
}

std::string rate_control::describe() const
{
    const settings now = current();
    return now.filters->describe(now.rate.ratio(),
                                 *simd::make_loops(d_format.width, d_instruction_set));
}

std::unique_ptr<chain> rate_control::make_chain(std::shared_ptr<const plan> filters) const
{
    return std::make_unique<chain>(std::move(filters), d_format,
                                   simd::make_loops(d_format.width, d_instruction_set));
}

size_t rate_control::replan_reach() const
{
    if (!d_spec) {
        return 0;
    }
    // Half of the filter, and room for the extra stages of a cascade.
    const double outputs =
        0.65 * design::lowpass_mask::of(*d_spec).estimated_length() + 6;
    return static_cast<size_t>(outputs / slow_ratio);
}

} // namespace gr::farrow::detail
