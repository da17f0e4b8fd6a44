// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/time/timeline.h"

#include "support/integers.h"

#include <algorithm>
#include <array>
#include <utility>

namespace gr::farrow::detail {

namespace {

/// A ratio that moves by `step` for each input is a flight of stairs, each short enough
/// to stray 10^-7 sample at most.
int64_t stair_for(double step, double ratio)
{
    const double allowed = 1e-7 * std::max(1.0, ratio);
    return static_cast<int64_t>(
        std::clamp(std::sqrt(8 * allowed / std::max(std::abs(step), 1e-30)), 1.0, 1e6));
}

} // namespace

std::optional<short_fraction> short_fraction::close_to(double ratio, double rounding)
{
    // So close a fraction is one of the continued fraction's.
    std::array<double, 2> before{ 0, 1 };
    std::array<double, 2> last{ 1, 0 };
    for (double rest = ratio;; rest = 1 / (rest - std::floor(rest))) {
        before = std::exchange(last, { std::floor(rest) * last[0] + before[0],
                                       std::floor(rest) * last[1] + before[1] });
        const auto [outputs, inputs] = last;
        if (!(std::max(outputs, inputs) <= longest)) {
            return std::nullopt;
        }
        if (std::abs(outputs / inputs - ratio) <= rounding * ratio) {
            return short_fraction{ static_cast<size_t>(outputs),
                                   static_cast<size_t>(inputs) };
        }
    }
}

slope slope::of_rates(double input_rate, double output_rate)
{
    if (const auto meant = short_fraction::close_to(output_rate / input_rate)) {
        input_rate = static_cast<double>(meant->inputs);
        output_rate = static_cast<double>(meant->outputs);
    }
    return { fixed::quotient(output_rate, input_rate),
             fixed::quotient(input_rate, output_rate) };
}

timeline::timeline(const slope& pace)
    : d_pace(pace), d_target(pace), d_to(pace.ratio.value()), d_port_ratio(d_to)
{
}

void timeline::reset(int64_t input)
{
    const double port_ratio = d_port_ratio;
    *this = timeline(d_target);
    d_port_ratio = port_ratio;
    move(input);
    d_next_knot = input;
}

void timeline::steer(const slope& target, int64_t ramp, ratio_range start)
{
    const double from = std::clamp(ratio(), start.low, start.high);
    d_target = target;
    d_to = target.ratio.value();
    d_next_knot = d_ramp_end = d_input;
    if (ramp > 0 && from != d_to) {
        d_ramp_end += ramp;
        d_ramp_step = (d_to - from) / static_cast<double>(ramp);
        d_stair = stair_for(d_ramp_step, std::min(from, d_to));
    }
}

void timeline::shift(double samples, int64_t ramp, double fastest)
{
    samples += d_slew * static_cast<double>(std::max<int64_t>(d_slew_end - d_input, 0));
    const auto shortest = static_cast<int64_t>(std::ceil(std::abs(samples) / fastest));
    const int64_t length = std::max({ ramp, shortest, int64_t{ 1 } });
    d_slew = samples / static_cast<double>(length);
    d_slew_end = d_input + length;
    d_next_knot = d_input;
}

void timeline::drift(double slow, double step, int64_t inputs)
{
    d_drift = slow;
    d_drift_step = step;
    d_next_knot = d_drift_input = d_input;
    d_drift_end = slow != 0 || step != 0 ? d_input + inputs : INT64_MIN;
}

double timeline::drift_factor(double inputs_ahead) const
{
    return 1 - d_drift -
           d_drift_step * (static_cast<double>(d_input - d_drift_input) + inputs_ahead);
}

void timeline::advance(size_t count, listener& to)
{
    const int64_t end = d_input + static_cast<int64_t>(count);
    while (d_input < end) {
        if (d_input == d_next_knot) {
            d_pace = d_target;
            d_next_knot = never;
            if (varying()) {
                if (d_input < d_ramp_end) {
                    d_next_knot = std::min(d_input + d_stair, d_ramp_end);
                }
                if (d_input < d_slew_end) {
                    d_next_knot = std::min(d_next_knot, d_slew_end);
                }
                if (drifts()) {
                    d_next_knot = std::min(
                        { d_next_knot, d_drift_end,
                          d_input + stair_for(d_drift_step * ratio(), ratio()) });
                }
                // The ratio halfway along makes u exact at both ends of a stair.
                const double middle = static_cast<double>(d_next_knot - d_input) / 2;
                d_pace = slope::of_ratio(ratio_at(middle) * slew_factor() *
                                         drift_factor(middle));
            }
            to.on_knot({ d_input, d_output, d_pace });
        }
        move(std::min(end, d_next_knot) - d_input);
    }
}

void timeline::advance(size_t count, const float* ratios, ratio_range clamp, listener& to)
{
    // Knots fall on the same inputs however the stream is cut into calls, and often
    // enough for a period that is good for a short stretch only.
    constexpr int64_t longest = 1024;
    std::array<brief_knot, 128> knots;
    for (size_t n = 0; n < count;) {
        size_t made = 0;
        simd::position output = d_output.from(0);
        simd::position pace = d_pace.ratio.from(0);
        while (n < count && made < knots.size()) {
            const double ratio =
                std::clamp(std::isnan(ratios[n]) ? d_port_ratio : double{ ratios[n] },
                           clamp.low, clamp.high);
            if (ratio != d_port_ratio || d_input >= d_next_knot) {
                d_port_ratio = ratio;
                const double slewed = ratio * slew_factor() * drift_factor(0);
                pace = simd::position_of(slewed);
                knots[made++] = { output, d_input, slewed };
                d_next_knot = std::min(d_input + longest,
                                       d_input < d_slew_end ? d_slew_end : never);
            }
            const float same = ratios[n];
            do {
                output += pace;
                ++d_input;
            } while (++n < count && ratios[n] == same && d_input < d_next_knot);
        }
        d_output = fixed::at(output);
        if (made > 0) {
            d_pace = knots[made - 1].in_full().pace;
            to.on_knots(knots.data(), made);
        }
    }
}

knot timeline::now() const
{
    return { d_input, d_output,
             d_input < d_ramp_end ? slope::of_ratio(ratio()) : d_target };
}

int64_t timeline::count_before(const fixed& time)
{
    // A time within 2^-50 of a whole number, relatively, counts as that number.
    const fixed size = time.whole < 0 ? fixed{} - time : time;
    const fixed slack = size.scaled(-25).scaled(-25);
    return time.whole + (slack < fixed{ 0, time.fraction } ? 1 : 0);
}

double timeline::ratio_at(double inputs_ahead) const
{
    if (d_input >= d_ramp_end) {
        return d_to;
    }
    return d_to -
           d_ramp_step * (static_cast<double>(d_ramp_end - d_input) - inputs_ahead);
}

void timeline::move(int64_t count)
{
    d_output = d_output + d_pace.ratio * count;
    d_input += count;
}

} // namespace gr::farrow::detail
