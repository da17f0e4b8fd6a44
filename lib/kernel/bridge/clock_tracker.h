// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <cstdint>

namespace gr::farrow::detail {

/// What is known of a sample clock. Times are in seconds.
struct clock_line {
    int64_t count = 0;
    double time = 0; ///< at that count
    double period = 1;
    double jitter = 0; ///< rms, of the times that it is told
    double doubt = 0;  ///< rms, of the period, as a fraction
    bool started = false;
    bool steady = false; ///< whether the latest time fitted the line

    double time_of(int64_t sample) const
    {
        return time + static_cast<double>(sample - count) * period;
    }
    /// How many samples after `origin` that time is.
    double place_of(double when, int64_t origin) const
    {
        return static_cast<double>(count - origin) + (when - time) / period;
    }
};

/// Estimates a clock from counts of samples and the times at which they were seen.
///
/// It is a Kalman filter on the phase, the period and the period's drift. So it starts
/// wide, and narrows as far as the jitter calls for. A stall moves the phase alone.
class clock_tracker
{
public:
    explicit clock_tracker(double rate);

    const clock_line& line() const { return d_line; }
    void observe(int64_t count, double time);
    /// Forgets the phase, and keeps the period.
    void restart();
    /// Forgets all.
    void forget() { *this = clock_tracker(d_rate); }

private:
    void settle(int64_t count, double time);
    void on_outlier(double time, double miss, double gate);
    void update(double time);
    void widen_if_biased(double miss);
    void predict(double seconds);

    double d_rate;
    clock_line d_line;
    double d_stretch = 0; // of the period, as a fraction
    double d_drift = 0;   // of that, a second
    std::array<std::array<double, 3>, 3> d_covariance{};
    double d_variance;      // of an interval's mean miss
    double d_misses = 0;    // that the jitter stands on
    double d_intervals = 0; // that the variance stands on
    double d_bias = 0;
    double d_left_over = 0; // of the latest interval's miss

    bool d_settling = false;
    double d_settled_at = 0;
    int d_outliers = 0; // in a row
    double d_first_outlier = 0;

    // The interval so far.
    double d_start = 0;
    double d_sum_of_misses = 0;
    double d_sum_of_counts = 0;
    double d_seen = 0;
};

} // namespace gr::farrow::detail
