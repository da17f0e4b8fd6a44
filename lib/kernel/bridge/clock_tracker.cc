// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/bridge/clock_tracker.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::farrow::detail {

namespace {

// Buffers fill and drain in a rush at a start and after a stall, which says nothing of
// the clock.
constexpr double settling_time = 0.25;
constexpr double interval = 0.08; // over which times are averaged
constexpr double least_gate = 0.003;

// What crystals do. With 1 ms of jitter the filter ends with a memory of 25 to 50 s.
constexpr double usual_stretch = 1e-3;
constexpr double usual_drift = 5e-8;
constexpr double drift_noise = 5e-18; // its variance grows by this in a second

constexpr double squared(double x) { return x * x; }

} // namespace

clock_tracker::clock_tracker(double rate) : d_rate(rate), d_variance(squared(0.003))
{
    d_line.period = 1 / rate;
    d_covariance[1][1] = squared(usual_stretch);
    d_covariance[2][2] = squared(usual_drift);
}

void clock_tracker::restart() { d_line.started = d_line.steady = false; }

void clock_tracker::observe(int64_t count, double time)
{
    if (!d_line.started) {
        d_line.started = d_settling = true;
        d_settled_at = time + settling_time;
    }
    if (d_settling) {
        return settle(count, time);
    }
    const double miss = time - d_line.time_of(count);
    const double gate = std::max(6 * d_line.jitter, least_gate);
    d_line.steady = std::abs(miss) < gate;
    if (d_line.steady || d_outliers == 0) {
        d_misses = std::min(d_misses + 1, 1000.0);
        d_line.jitter +=
            (1.25 * std::min(std::abs(miss), gate) - d_line.jitter) / d_misses;
    }
    if (!d_line.steady) {
        return on_outlier(time, miss, gate);
    }
    d_outliers = 0;
    d_sum_of_misses += miss;
    d_sum_of_counts += static_cast<double>(count - d_line.count);
    d_seen += 1;
    if (time - d_start >= interval) {
        update(time);
    }
}

void clock_tracker::settle(int64_t count, double time)
{
    d_line.count = count;
    d_line.time = time;
    if (time < d_settled_at) {
        return;
    }
    d_settling = false;
    d_line.steady = true;
    d_line.jitter = std::max(d_line.jitter, 0.005);
    d_misses = 1;
    d_outliers = 0;
    d_bias = d_left_over = 0;
    d_start = time;
    d_sum_of_misses = d_sum_of_counts = d_seen = 0;
    d_covariance[0] = { squared(0.1), 0, 0 };
    d_covariance[1][0] = d_covariance[2][0] = 0;
}

/// A late lump is ignored. If all are late or early, samples have been lost or added.
void clock_tracker::on_outlier(double time, double miss, double gate)
{
    if (d_outliers++ == 0) {
        d_first_outlier = time;
    }
    d_outliers = std::min(d_outliers, 3);
    if (d_outliers < 3 || time - d_first_outlier < settling_time) {
        return;
    }
    if (std::abs(miss) < 1.5 * gate) { // they crept out, so the period has changed
        d_covariance[1][1] += squared(usual_stretch / 10);
    }
    d_settling = true;
    d_settled_at = time + settling_time;
}

void clock_tracker::update(double time)
{
    const double miss = d_sum_of_misses / d_seen;
    const int64_t count = d_line.count + std::llround(d_sum_of_counts / d_seen);
    const double seconds = static_cast<double>(count - d_line.count) / d_rate;
    d_start = time;
    d_sum_of_misses = d_sum_of_counts = d_seen = 0;
    predict(seconds);
    widen_if_biased(miss);

    const auto row = d_covariance[0];
    const double total = row[0] + d_variance;
    d_line.time = d_line.time_of(count) + miss * row[0] / total;
    d_line.count = count;
    // A line that is wildly off must not make the period zero.
    d_stretch =
        std::clamp(d_stretch + d_drift * seconds + miss * row[1] / total, -0.5, 0.5);
    d_drift += miss * row[2] / total;
    d_line.period = (1 + d_stretch) / d_rate;
    for (size_t i = 0; i < 3; ++i) {
        for (size_t j = 0; j < 3; ++j) {
            d_covariance[i][j] -= row[i] * row[j] / total;
        }
    }
    d_line.doubt = std::sqrt(std::max(d_covariance[1][1], 0.0));
    d_intervals = std::min(d_intervals + 1, 200.0);
    // From the change in the miss, so that a wrong period does not pass for jitter.
    const double change = miss - std::exchange(d_left_over, miss * d_variance / total);
    d_variance +=
        (squared(change) / (total + d_variance) - 1) * d_variance / (d_intervals + 1);
    d_variance = std::max(d_variance, squared(3e-5));
}

/// Misses that keep one sign mean that the clock has changed faster than a crystal does.
void clock_tracker::widen_if_biased(double miss)
{
    d_bias += (miss - d_bias) / 32;
    if (squared(d_bias) > std::max(d_variance + d_covariance[0][0], squared(3e-4))) {
        d_covariance[0][0] += squared(miss);
        d_covariance[1][1] += squared(d_bias / 10);
        d_bias = 0;
    }
}

void clock_tracker::predict(double seconds)
{
    auto& p = d_covariance;
    const auto advance = [&](double& phase, double& stretch, double drift) {
        phase += (stretch + drift * seconds / 2) * seconds;
        stretch += drift * seconds;
    };
    for (size_t i = 0; i < 3; ++i) {
        advance(p[0][i], p[1][i], p[2][i]);
    }
    for (auto& row : p) {
        advance(row[0], row[1], row[2]);
    }
    p[2][2] += drift_noise * seconds;
    p[1][0] = p[0][1];
    p[2][0] = p[0][2];
    p[2][1] = p[1][2];
}

} // namespace gr::farrow::detail
