// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/rate/conversion.h"
#include "kernel/stages/chain.h"

#include <atomic>
#include <mutex>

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

    struct settings {
        rates rate{};
        int64_t ramp = 0;
        ratio_range range{}; ///< as declared
        std::shared_ptr<const plan> filters;
        carrier tuning;
    };

    /// Everything asked for since the last was taken.
    struct change {
        std::optional<rates> rate;
        int64_t rate_ramp = 0;
        ratio_range range{};
        std::unique_ptr<chain> filters; ///< null if the present ones still serve
        double shift = 0;
        int64_t shift_ramp = 0;
        std::optional<carrier> tuning;
        int64_t tuning_ramp = 0;
    };

    explicit rate_control(const conversion& job);

    /// \throws std::invalid_argument with nothing changed
    void update(const request& asked);
    settings current() const;
    std::string describe() const;

    /// Of the filters.
    format samples() const { return d_format; }
    std::unique_ptr<simd::loops> make_loops(size_t width) const;
    std::unique_ptr<chain> make_chain(std::shared_ptr<const plan> filters) const;
    /// How far back a new plan may start reading, in inputs.
    size_t replan_reach() const;

    // For the thread that runs the filters.
    bool changed() const { return d_changed.load(std::memory_order_acquire); }
    change take();
    void publish(double ratio)
    {
        d_running_ratio.store(ratio, std::memory_order_relaxed);
    }

private:
    rates checked(rates rate) const;
    ratio_range range_around(double ratio) const;
    std::shared_ptr<const plan> plan_as_given(double ratio, ratio_range range) const;
    std::shared_ptr<const plan>
    plan_for(const settings& before, const settings& after, bool ramps) const;

    any_filter d_filter;
    structure d_kind;
    std::optional<tuner> d_band;
    format d_format;
    double d_rate_range;
    std::string d_instruction_set;

    std::mutex d_setter_mutex;  // held while planning
    mutable std::mutex d_mutex; // held briefly, for the two members below
    settings d_settings;
    change d_change;
    std::atomic<bool> d_changed{ false };
    std::atomic<double> d_running_ratio{ 0 };
};

} // namespace gr::farrow::detail
