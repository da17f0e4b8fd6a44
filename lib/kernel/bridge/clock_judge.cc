// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/bridge/clock_judge.h"

#include <algorithm>
#include <utility>

namespace gr::farrow::detail {

namespace {

// Twice the error that the bridge can follow.
constexpr double largest_error = 0.005;
// In seconds. A device fills or empties its own buffer in one rush. JACK's sink has 0.32.
constexpr double largest_buffer = 1;
// A rush can straddle two windows, so a third gain is no buffer.
constexpr int most_gains = 2;

} // namespace

/// A window must hold a lump, as the latency does, and enough calls for one to be on
/// time. The allowance is half of the error at which the bridge would skip input, so a
/// file is found out first.
clock_judge::clock_judge(double rate, double latency, std::optional<bool> told)
    : d_rate(rate), d_latency(latency), d_window(std::max(0.25, latency)),
      d_allowance(std::max(0.01, latency / 8)), d_told(told)
{
    restart();
}

void clock_judge::restart()
{
    d_verdict = { d_told, d_told.has_value() };
    d_lead = d_trough = d_earlier_trough = d_lateness = 0;
    d_trial = 1.5 * d_window;
}

void clock_judge::find(std::optional<bool> has_clock)
{
    d_verdict.has_clock = d_told ? d_told : has_clock;
    d_verdict.seems_free = !has_clock.value_or(true);
}

void clock_judge::decide(bool has_clock)
{
    find(has_clock);
    discount();
}

bool clock_judge::rushes(int64_t count) const
{
    return d_verdict.gains > 0 || d_lead + static_cast<double>(count) / d_rate >
                                      std::min(d_trough, d_earlier_trough) + d_latency;
}

void clock_judge::observe(int64_t count, int64_t lump, double time)
{
    d_lead = static_cast<double>(count) / d_rate - time;
    const double before = d_lead - static_cast<double>(lump) / d_rate;
    if (!std::exchange(d_verdict.started, true)) {
        d_verdict.first_time = d_verdict.latest_time = d_gained_at = time;
        d_origin = d_earlier_trough = before;
        d_record = d_lead;
        set_level(d_lead, time);
    }
    time = std::max(time, d_verdict.latest_time);
    if (time - d_window_at >= d_window) {
        close_window(time);
    }
    const double creep = largest_error * (time - d_verdict.latest_time);
    d_origin += creep;
    d_record += creep;
    d_verdict.latest_time = time;
    if (time - d_verdict.first_time > d_window) { // a first lump may be a whole buffer
        d_lateness = std::max(d_lateness, d_record - before);
    }
    if (d_lead > d_level + d_allowance) {
        on_rise(d_lead, time);
    }
    if (d_lead > d_record - 2 * d_allowance && d_verdict.may_be_clocked()) {
        d_verdict.lateness = std::max(d_verdict.lateness, std::exchange(d_lateness, 0));
    }
    d_peak = std::max(d_peak, d_lead);
    d_trough = std::min(d_trough, d_lead);
    // A longer buffer is one reason to vouch for a clock.
    const double buffer = d_told.value_or(false) ? 5 * largest_buffer : largest_buffer;
    if (d_lead - d_origin > buffer + d_latency) {
        d_origin = d_lead - buffer;
        find(false);
    }
}

void clock_judge::set_level(double lead, double time)
{
    d_level = d_peak = d_trough = lead;
    d_is_level_known = false;
    d_verdict.since = d_level_at = d_window_at = time;
}

/// Up to the record, it may only be making up for a stall.
void clock_judge::on_rise(double lead, double time)
{
    if (lead > d_record + d_allowance / 2) {
        // A file that is only a little fast takes long to show it. Half of such a climb
        // passes for level, and the trial must outlast two.
        d_trial = std::clamp(4 * (time - d_level_at), 1.5 * d_window, 40 * d_window);
        d_record = lead;
        d_lateness = 0;
        if (time - d_gained_at >= d_window) {
            d_gained_at = time;
            d_verdict.gains = std::min(d_verdict.gains + 1, most_gains + 1);
        }
        const bool is_free = d_verdict.seems_free || d_verdict.gains > most_gains;
        find(is_free ? std::optional(false) : std::nullopt);
    }
    d_earlier_trough = std::min(d_earlier_trough, d_trough);
    set_level(lead, time);
}

void clock_judge::close_window(double time)
{
    const double peak = std::exchange(d_peak, -HUGE_VAL);
    const double slew = largest_error * (time - std::exchange(d_window_at, time));
    d_earlier_trough = std::exchange(d_trough, d_lead);
    if (peak < d_level - d_allowance) { // it has lost samples, or has paused
        d_level = peak;
        d_verdict.since = d_level_at = d_verdict.latest_time - d_window;
        return;
    }
    if (!std::exchange(d_is_level_known, true)) {
        d_level = peak;
    }
    if (peak < d_level + d_allowance / 2) {
        d_level_at = time;
    }
    d_level += std::clamp(peak - d_level, -slew, slew);
    if (d_verdict.latest_time - d_verdict.since >= d_trial) {
        find(true);
        d_verdict.gains = 0;
        d_origin = d_record = d_level;
        d_lateness = 0;
    }
}

} // namespace gr::farrow::detail
