// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/mixing/doppler_course.h"
#include "kernel/rate/handover.h"
#include "kernel/rate/rate_planner.h"
#include "kernel/stream/look_ahead_limit.h"
#include "kernel/stream/mailbox.h"
#include "kernel/stream/one_warning.h"

#include <atomic>

namespace gr::farrow::detail {

/// The side of a rate change that any thread may touch. It checks what is asked for,
/// plans if it must, and leaves the result for the thread that runs the filters.
class rate_control
{
public:
    /// Counts the changes of one kind, so that none is missed, and keeps the latest's
    /// ramp.
    struct changes {
        uint64_t count = 0;
        int64_t ramp = 0;
    };

    struct settings : planned_filters {
        int64_t ramp = 0;
        bool follows_input = false; ///< whether the output rate does
        carrier tuning;
        double phase = 0;
        double phase_since = 0; ///< in seconds
        uint64_t phases = 0;    ///< counts those that were set
        std::shared_ptr<const doppler_table> doppler;
        double carrier_freq = 0;
        fixed total_shift;
        double gain = 1;

        /// Runs `filters`. Only the thread that filters may use it.
        std::shared_ptr<fading_chain> stages;
        changes of_rate;
        changes of_tuning;
        changes of_shift;
        changes of_gain;
        changes of_filters;
        /// Counts the new plans for a ratio that the old one was not made for.
        uint64_t cuts = 0;
        /// For the latest of those: a chain that needs no more past than is always kept.
        std::shared_ptr<fading_chain> stand_in;
    };

    rate_control(const conversion& job, std::shared_ptr<clip_meter> clipping);

    /// \throws std::invalid_argument with nothing changed
    void update(const rate_request& asked);
    /// The same. It returns false with nothing changed if it needs a design, and may not
    /// make one.
    bool update(const command& values, bool may_design);
    const std::vector<command_key<rate_request>>& commands() const;

    settings current() const { return d_settings.get(); }
    std::string describe() const;
    /// Adds the live parameters as they are set now.
    void list_settings(command& values) const;
    one_warning& warning() { return d_warning; }
    clip_meter& clipping() const { return *d_clipping; }
    look_ahead_limit& limit() { return d_limit; }
    bool is_tunable_filter() const { return d_is_tunable; }
    /// Where a bandpass has its lowpass among the input's tones, if it moves them.
    std::optional<band_place> place_of_band(const settings& now) const;

    /// Of the filters.
    format samples() const { return d_format; }
    /// As `tuner::doppler_freq`.
    double doppler_freq(const settings& now) const
    {
        return d_band->doppler_freq(now.carrier_freq, now.tuning.center_freq);
    }

    /// Null unless it is a bandpass.
    const std::shared_ptr<const mixer_loops>& mixers() const { return d_mixers; }
    /// How far back a new plan may start reading, in inputs.
    size_t replan_reach(const settings& now) const { return d_planner.reach(now); }

    // For the thread that runs the filters.
    const settings* take() { return d_settings.take(); }
    void publish(double ratio)
    {
        d_running_ratio.store(ratio, std::memory_order_relaxed);
    }

private:
    settings first_settings(const conversion& job);
    bool edit(settings& now, const rate_request& asked, bool may_design);
    bool refit(settings& now, const settings& before, bool may_design);
    void take_plan(settings& now);
    std::shared_ptr<fading_chain> chain_for(std::shared_ptr<const plan> filters);
    void tune(settings& now, double center_freq);
    void edit_carrier(settings& now, const rate_request& asked) const;

    rate_planner d_planner;
    std::optional<tuner> d_band;
    bool d_is_tunable;
    format d_format;
    simd::back_end d_back_end;
    std::shared_ptr<clip_meter> d_clipping;
    one_warning d_warning;
    look_ahead_limit d_limit;
    size_t d_sure_reach = 0; // the inputs that are always kept

    // Chains are kept until the next is made, so that the thread that filters frees none.
    std::mutex d_chains_mutex;
    std::vector<std::shared_ptr<fading_chain>> d_chains;
    std::atomic<double> d_running_ratio;
    mailbox<settings> d_settings;
    std::shared_ptr<const mixer_loops> d_mixers;
};

} // namespace gr::farrow::detail
