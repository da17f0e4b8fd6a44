// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cmath>
#include <cstdint>
#include <optional>

namespace gr::farrow::detail {

/// What is known of whether one side of a bridge has a clock. Times are in seconds.
struct clock_verdict {
    std::optional<bool> has_clock; ///< nothing while the question is open
    bool was_told = false;
    bool seems_free = false; ///< whatever the user has said
    int gains = 0; ///< how often it has got further ahead than ever, since it kept time
    bool started = false;
    double first_time = 0;
    double latest_time = 0;
    double since = 0;    ///< when it last changed its lead
    double lateness = 0; ///< the longest that a sample was late, and was made up for

    bool is_clocked() const { return has_clock.value_or(false); }
    bool is_free() const { return !has_clock.value_or(true); }
    bool may_be_clocked() const { return has_clock.value_or(gains == 0); }
};

/// Tells a radio or a sound card from a file, for as long as the stream lasts.
///
/// A side's lead is its count, in seconds, less the time. With a clock it may be late by
/// any amount, but it cannot run ahead by more than the clock's error. So the peaks of
/// the lead are level, whatever the lumps and the jitter between them.
class clock_judge
{
public:
    /// `told` is the user's word, which stands.
    clock_judge(double rate, double latency, std::optional<bool> told);

    /// The span over which a peak is taken.
    double window() const { return d_window; }
    const clock_verdict& verdict() const { return d_verdict; }
    void restart();

    /// The side has got to `count`, by a step of `lump`.
    void observe(int64_t count, int64_t lump, double time);
    /// The bridge is setting its pace, so that keeping time proves nothing.
    void discount() { d_verdict.since = d_verdict.latest_time; }
    /// Whether it would be running ahead with `count` samples more.
    bool rushes(int64_t count) const;
    /// For a side that has shown what it is in some other way.
    void decide(bool has_clock);

private:
    void close_window(double time);
    void on_rise(double lead, double time);
    void set_level(double lead, double time);
    void find(std::optional<bool> has_clock);

    double d_rate;
    double d_latency;
    double d_window;
    double d_allowance;
    std::optional<bool> d_told;
    clock_verdict d_verdict;

    double d_lead = 0;
    double d_level = 0; // of the peaks
    bool d_is_level_known = false;
    double d_level_at = 0; // when a peak was last on it
    double d_trial = 0;    // how long it must keep to it

    // Since it last kept time: the lead that it had then, and the highest.
    double d_origin = 0;
    double d_record = 0;
    double d_gained_at = 0;
    double d_lateness = 0; // not yet made up for

    double d_window_at = 0;
    double d_peak = -HUGE_VAL;
    double d_trough = 0;
    double d_earlier_trough = 0;
};

} // namespace gr::farrow::detail
