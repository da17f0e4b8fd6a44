// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/mixing/offset_watch.h"
#include "kernel/rate/conversion.h"
#include "kernel/stages/chain.h"
#include "kernel/stream/mailbox.h"

#include <atomic>

namespace gr::farrow::detail {

/// Below this ratio a filter reaches too far back to start from stored input. A
/// transposed plan needs no such start, since it serves every ratio from here down.
constexpr double slow_ratio = 1.0 / 40;

/// The side of a rate change that any thread may touch. It checks what is asked for,
/// plans if it must, and leaves the result for the thread that runs the filters.
class rate_control
{
public:
    struct request {
        std::optional<double> input_rate;
        std::optional<double> output_rate;
        std::optional<double> ramp;
        std::optional<double> shift;
        std::optional<double> center_freq;
        bool abrupt = false; ///< ignore the ramp
    };

    /// Counts the changes of one kind, so that none is missed, and keeps the latest's
    /// ramp.
    struct changes {
        uint64_t count = 0;
        int64_t ramp = 0;
    };

    struct settings {
        rates rate{};
        int64_t ramp = 0;
        ratio_range range{}; ///< as declared
        std::shared_ptr<const plan> filters;
        carrier tuning;
        fixed total_shift;

        /// Runs `filters`. Only the thread that filters may use it.
        std::shared_ptr<chain> stages;
        changes of_rate;
        changes of_tuning;
        changes of_shift;
    };

    explicit rate_control(const conversion& job);

    /// \throws std::invalid_argument with nothing changed
    void update(const request& asked);
    /// The same. It returns false with nothing changed if it needs a design, and may not
    /// make one.
    bool update(const command& values, bool may_design);
    settings current() const { return d_settings.get(); }
    std::string describe() const;
    offset_watch& offsets() { return d_offsets; }

    /// Of the filters.
    format samples() const { return d_format; }
    /// Null unless it is a bandpass.
    const std::shared_ptr<const mixer_loops>& mixers() const { return d_mixers; }
    /// How far back a new plan may start reading, in inputs.
    size_t replan_reach() const;

    // For the thread that runs the filters.
    const settings* take() { return d_settings.take(); }
    void publish(double ratio)
    {
        d_running_ratio.store(ratio, std::memory_order_relaxed);
    }

private:
    settings first_settings(const conversion& job);
    bool edit(settings& now, const request& asked, bool may_design);
    std::shared_ptr<chain> make_chain(std::shared_ptr<const plan> filters);
    carrier tune(rates rate, double center_freq);
    rates checked(rates rate) const;
    ratio_range range_around(double ratio) const;
    std::shared_ptr<const plan> plan_as_given(double ratio, ratio_range range) const;
    std::shared_ptr<const plan>
    plan_for(double old_ratio, const settings& after, bool ramps) const;

    any_filter d_filter;
    structure d_kind;
    std::optional<tuner> d_band;
    format d_format;
    double d_rate_range;
    simd::back_end d_back_end;
    offset_watch d_offsets;

    // Chains are kept until the next is made, so that the thread that filters frees none.
    std::mutex d_chains_mutex;
    std::vector<std::shared_ptr<chain>> d_chains;
    std::atomic<double> d_running_ratio;
    mailbox<settings> d_settings;
    std::shared_ptr<const mixer_loops> d_mixers;
};

} // namespace gr::farrow::detail
