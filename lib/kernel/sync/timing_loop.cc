// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sync/timing_loop.h"

#include "support/arguments.h"
#include "support/pi.h"

#include <array>
#include <complex>
#include <utility>

namespace gr::farrow::detail {

namespace {

/// The natural frequency, in radians per symbol, at which the loop has that noise
/// bandwidth. The textbook's formula is for a loop without delay, and would give half as
/// much again.
double natural_frequency(const loop_design& loop)
{
    constexpr double detector_lag = 0.5;
    constexpr size_t points = 96;
    const double textbook = 2 * loop.loop_bw / (loop.damping + 0.25 / loop.damping);
    const auto batch = static_cast<double>(loop.batch);
    const double lowest = 0.02 * textbook / std::max(1.0, 2 * loop.damping);
    const double spacing = std::log(std::min(pi, 1000 * loop.loop_bw) / lowest) / points;

    std::array<double, points> omega{};
    std::array<std::complex<double>, points> path; // all but the gains
    for (size_t i = 0; i < points; ++i) {
        const double w = omega[i] =
            lowest * std::exp((static_cast<double>(i) + 0.5) * spacing);
        const auto smoothed = double{ loop.smoothing } /
                              (1.0 - (1.0 - loop.smoothing) * std::polar(1.0, -w));
        path[i] = smoothed * std::polar(1.0, -w * (batch / 2 + detector_lag)) *
                  (std::sin(w * batch / 2) / (w * batch / 2)) / std::complex(0.0, w);
    }
    const auto bandwidth = [&](double natural) {
        double area = lowest;
        for (size_t i = 0; i < points; ++i) {
            const auto open =
                path[i] * natural * std::complex(2 * loop.damping, -natural / omega[i]);
            area += std::norm(open) / std::norm(1.0 + open) * omega[i] * spacing;
        }
        return area / (2 * pi);
    };
    double low = 0;
    double high = 1.05 * textbook;
    for (int step = 0; step < 12; ++step) {
        const double middle = (low + high) / 2;
        (bandwidth(middle) < loop.loop_bw ? low : high) = middle;
    }
    return low;
}

} // namespace

loop_design loop_design::of(double loop_bw, double damping, double max_deviation)
{
    loop_design loop{ require_between("loop_bw", loop_bw, 0, 0.2),
                      require_between("damping", damping, 0.2, 10),
                      require_between("max_deviation", max_deviation, 0, 0.25),
                      max_batch,
                      1,
                      0,
                      0,
                      0 };
    if (loop_bw < 1e-12) {
        return loop;
    }
    // A wide loop is nearer to slipping, and can afford less delay.
    const double longest = (loop_bw > 0.025 ? 0.0801 : 0.1601) / loop_bw;
    while (loop.batch > 1 && static_cast<double>(loop.batch) > longest) {
        loop.batch /= 2;
    }
    // The data's own pattern puts noise on a detector, mostly far above the loop's
    // bandwidth.
    loop.smoothing = static_cast<float>(1 / (1.8 + std::min(0.04 / loop_bw, 64.0)));
    const double natural = natural_frequency(loop);
    loop.to_time = 2 * damping * natural;
    loop.to_period = natural * natural;
    // This holds the period's wander in noise to about the range that locks without a
    // slip.
    loop.leak = std::min(loop.to_period, 0.01);
    return loop;
}

void timing_loop::redesign(const loop_design& design)
{
    d_design = design;
    d_deviation = limited(d_deviation);
    d_locked_deviation = limited(d_locked_deviation);
    d_mean_deviation = limited(d_mean_deviation);
}

double timing_loop::correct(const lock_detector& lock)
{
    const double error = std::exchange(d_sum, 0);
    const double to_period = d_design.to_period * d_share * d_share;
    d_idle = false;
    d_deviation = limited(d_deviation - to_period * error);
    hold_period(lock, static_cast<double>(std::exchange(d_taken, 0)));
    // The new period counts from half way to the next strobe.
    const double gain = d_design.to_time * d_share + to_period / 2;
    return std::clamp(-gain * error, -largest_step, largest_step);
}

void timing_loop::coast()
{
    d_sum = d_smooth = 0;
    d_taken = 0;
    d_idle = d_learnt > 0;
}

void timing_loop::follow(double deviation, bool likely)
{
    d_smooth = 0;
    d_idle = false;
    d_deviation = limited(deviation);
    if (likely) {
        d_locked_deviation = d_deviation;
        d_unlocked = 0;
    }
}

void timing_loop::learn(size_t symbols, double step)
{
    // The period that it starts with counts for this many symbols.
    constexpr double least = 64;
    constexpr double memory = 4096;
    if (d_learnt == 0) {
        d_mean_deviation = d_deviation;
        d_learnt = least;
        return;
    }
    const auto count = static_cast<double>(symbols);
    d_learnt = std::min(d_learnt + count, memory);
    d_mean_deviation = limited(
        d_mean_deviation + ((deviation() - d_mean_deviation) * count + step) / d_learnt);
}

/// Keeps noise from carrying the period off. A signal that fades will likely come back at
/// its old period. If none does, that period may have been another sender's, and is
/// forgotten.
void timing_loop::hold_period(const lock_detector& lock, double symbols)
{
    if (lock.locked()) {
        d_unlocked = 0;
        d_locked_deviation += lock.sure() ? (d_deviation - d_locked_deviation) *
                                                d_design.loop_bw * symbols / 4
                                          : 0;
        return;
    }
    if (d_unlocked == 0) {
        d_deviation = d_locked_deviation;
    }
    d_unlocked += symbols;
    if (d_locked_deviation != 0 && d_unlocked * d_design.loop_bw > 10 && lock.blank()) {
        d_deviation = d_locked_deviation = 0;
    }
    d_deviation += (d_locked_deviation - d_deviation) * d_design.leak * symbols;
}

void timing_loop::restart(double deviation)
{
    *this = timing_loop(d_design);
    d_deviation = d_locked_deviation = limited(deviation);
}

} // namespace gr::farrow::detail
