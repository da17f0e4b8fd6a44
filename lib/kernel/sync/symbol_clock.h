// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/sync/clock_estimator.h"
#include "kernel/sync/dc_meter.h"
#include "kernel/sync/gain_guard.h"
#include "kernel/sync/idle_detector.h"
#include "kernel/sync/level_meter.h"
#include "kernel/sync/timing_detector.h"
#include "kernel/sync/timing_loop.h"

namespace gr::farrow::detail {

/// Steers the strobes: by the estimate while that knows better, and otherwise by the
/// loop.
class symbol_clock
{
public:
    enum class state {
        searching, ///< no signal is known, and the loop runs free
        led,       ///< the estimate sets the time
        tracking,  ///< the loop follows a signal
        coasting   ///< the symbols do not change, and the clock keeps its mean period
    };

    /// \throws std::invalid_argument if the detector does not suit the pulse
    symbol_clock(const symbol_plan& plan, const loop_design& loop);

    /// Null if there is none.
    const clock_estimator* estimator() const { return d_estimator.get(); }
    const timing_detector* detector() const { return d_detector.get(); }
    const loop_design& design() const { return d_now.loop.design(); }

    void reset(sample_time first);
    void redesign(const loop_design& loop);
    /// A tag knows the timing, and for a while it knows better than the estimate.
    void set(sample_time strobe, double deviation);

    state doing() const { return d_now.doing; }
    bool locked() const { return d_now.lock.locked(); }
    /// Whether a signal is likely to be at the strobe, and whether that is beyond doubt.
    bool sees_signal() const
    {
        return d_now.estimate ? d_now.estimate->likely() : knows_no_better();
    }
    bool is_sure() const { return d_now.estimate && d_now.estimate->sure(); }
    double period() const { return d_nominal * (1 + d_now.loop.deviation()); }
    /// The next strobe, and half of the step to the one after.
    sample_time next() const { return d_now.next; }
    sample_time half() const { return d_now.half; }
    /// How many strobes may be taken at that step.
    size_t room() const;
    /// A wide loop takes large steps, and a detector that saw both sides of one would
    /// feed it back. So the strobe before must then be taken again.
    bool needs_strobe_before() const;
    float dc_offset() const { return d_now.offset; }

    /// Takes the filter's output at the next strobes, as `strobes` lays it out, and
    /// writes each one's gain and error. It steers the clock if they end a batch.
    template <class T>
    void take(const T* samples,
              const T* slopes,
              size_t count,
              float* gains,
              float* errors,
              front_end& input);

private:
    template <class T>
    void measure_level(const T* samples, size_t count, float* gains);
    void end_batch(front_end& input);
    void estimate(sample_time strobe, bool idle);
    bool knows_no_better() const;
    bool trusts(const clock_estimate& found, bool idle) const;
    bool estimate_leads() const;
    double share_of_bandwidth() const;

    /// All that a reset forgets.
    struct memory {
        timing_loop loop;
        lock_detector lock;
        gain_guard guard;
        idle_detector idle{};
        level_meter level{};
        dc_meter dc{};
        state doing = state::searching;
        sample_time next = 0;
        sample_time half = 0;
        bool is_first = true; // the next strobe has none before it
        float offset = 0;     // taken from the strobes of this batch
        float contrast = 0;   // summed over the batch so far
        float late = 0;       // by which the estimate last corrected the clock

        std::optional<clock_estimate> estimate{};
        int64_t signal = INT64_MIN; // that of the latest estimate
        size_t stride = 1;          // strobes between that and the next
        size_t until_estimate = 1;
        double deferred = 0; // strobes for which a tag still knows better
        double agreed = 0;   // strobes of a sure signal since the loop was last wrong
    };

    double d_nominal;
    bool d_has_loop;
    std::unique_ptr<timing_detector> d_detector; // null for a staggered signal
    std::unique_ptr<clock_estimator> d_estimator;
    memory d_blank;
    memory d_now;
};

} // namespace gr::farrow::detail
