// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/sync/lock_detector.h"

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace gr::farrow::detail {

/// A loop's settings, and the gains that make them true. Times are in symbols.
struct loop_design {
    /// \throws std::invalid_argument naming the argument that is bad
    static loop_design of(double loop_bw, double damping, double max_deviation);

    double loop_bw;
    double damping;
    double max_deviation;

    size_t batch;     ///< symbols between corrections
    float smoothing;  ///< of the errors, by one pole
    double to_time;   ///< the proportional gain
    double to_period; ///< the integral gain
    double leak;      ///< per symbol, while out of lock

    static constexpr size_t max_batch = 32;
};

/// The share of its bandwidth that a loop keeps in noise, where a wide one costs the
/// most. Jitter grows as 1 / coherence^2, and this holds it to what it is at an Es/N0 of
/// 15 dB. A third of the bandwidth must still follow the clock.
/// \param coherence of the band edges: 1 with no noise
inline double narrowing(double coherence)
{
    return std::clamp(coherence * coherence / 0.75, 0.33, 1.0);
}

/// A second-order loop that corrects the clock once for each batch of symbols. So the
/// strobes of a batch do not wait on each other, and the filter can work on several at
/// once.
class timing_loop
{
public:
    explicit timing_loop(const loop_design& design) : d_design(design) {}

    const loop_design& design() const { return d_design; }
    void redesign(const loop_design& design);

    /// The clock's period is the nominal one times 1 + this.
    double deviation() const { return d_idle ? d_mean_deviation : d_deviation; }
    /// The symbols taken since the last correction, and those due before the next.
    size_t taken() const { return d_taken; }
    size_t room() const { return d_design.batch - std::min(d_design.batch, d_taken); }

    /// Takes how late the strobes were.
    void add(const float* errors, size_t count)
    {
        const float gain = d_design.smoothing;
        float smooth = d_smooth;
        float sum = d_sum;
        for (size_t k = 0; k < count; ++k) {
            smooth = (1 - gain) * smooth + gain * errors[k];
            sum += smooth;
        }
        d_smooth = smooth;
        d_sum = sum;
        d_taken += count;
    }

    /// Scales the errors of the batch so far.
    void weigh(float weight)
    {
        d_sum *= weight;
        d_smooth *= weight;
    }

    /// Ends a batch, and returns how much later the next strobe must be.
    double correct(const lock_detector& lock);
    /// Ends a batch of equal symbols. The clock runs on at its mean period.
    void coast();
    /// Takes a period from an estimate, in place of that from the errors. If it is
    /// `likely`, it is kept when the signal goes.
    void follow(double deviation, bool likely);
    void narrow(double share) { d_share = share; }
    /// Counts symbols in lock towards the mean period, with the step that followed them.
    void learn(size_t symbols, double step);
    void forget_mean() { d_learnt = 0; }
    void restart(double deviation);

    static constexpr double largest_step = 0.25;

private:
    void hold_period(const lock_detector& lock, double symbols);
    double limited(double deviation) const
    {
        return std::clamp(deviation, -d_design.max_deviation, d_design.max_deviation);
    }

    loop_design d_design;
    double d_deviation = 0;
    double d_locked_deviation = 0; // the deviation in the last sure lock
    double d_unlocked = HUGE_VAL;  // symbols since the last lock
    double d_mean_deviation = 0;
    double d_learnt = 0; // the symbols that it stands on
    double d_share = 1;  // of the bandwidth
    bool d_idle = false;
    float d_smooth = 0;
    float d_sum = 0;
    size_t d_taken = 0;
};

} // namespace gr::farrow::detail
