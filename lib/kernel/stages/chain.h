// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stages/shortcut.h"

namespace gr::farrow::detail {

/// Runs a plan: stage by stage, or by its shortcut while the ratio repeats.
class chain
{
public:
    using source = input_source;

    /// \param other_ns the least that the block takes beside this, for each input
    chain(std::shared_ptr<const plan> filters,
          format samples,
          const simd::back_end& chosen,
          double other_ns = 0)
        : d_plan(std::move(filters)), d_back_end(chosen),
          d_own(chosen.make_loops(samples.width)),
          d_allowance(chosen, d_plan->least_time() + other_ns),
          d_loops(d_plan->loops_for({ *d_own, *d_own, samples.width, d_back_end },
                                    d_allowance)),
          d_schedule(d_plan->grids()), d_stages({ *d_plan, samples, d_schedule }, d_loops)
    {
        if (d_plan->period) {
            d_shortcut.emplace(stage_plan::surroundings{ *d_plan, samples, d_schedule },
                               *d_own, d_stages);
        }
    }
    chain(const chain&) = delete; // its Farrow stage refers to its schedule
    chain& operator=(const chain&) = delete;

    const plan& filters() const { return *d_plan; }
    /// Any thread may ask for these three.
    std::string describe_stages(double ratio) const
    {
        return d_plan->describe_stages(ratio, d_loops);
    }
    std::string describe(double ratio) const { return d_plan->describe(ratio, d_loops); }
    /// What is left for the block's mixers.
    simd::volk_allowance allowance() const { return d_allowance; }

    int64_t next_input() const
    {
        return d_shortcut ? d_shortcut->next_input() : d_stages.next_input();
    }
    /// As of the latest knot.
    double ratio() const { return d_ratio.value(); }
    double latency() const { return d_plan->latency(ratio()); }

    /// Forgets the signal, to go on from that output as if time had always run so.
    void start(const knot& time, int64_t first_output)
    {
        d_schedule.begin(time);
        d_ratio = time.pace.ratio;
        d_shortcut ? d_shortcut->start(time.input, first_output)
                   : d_stages.start(first_output);
    }
    void add_knot(const knot& next)
    {
        d_schedule.add(next);
        d_ratio = next.pace.ratio;
    }

    void add_knots(const brief_knot* next, size_t count)
    {
        d_schedule.add(next, count);
        d_ratio = fixed::of(next[count - 1].ratio);
    }

    /// Writes outputs until it has `most` or the source runs dry, and returns how many.
    size_t pull(source& from, out_ports y, size_t most)
    {
        return d_shortcut ? d_shortcut->pull(from, y, most)
                          : d_stages.pull(from, y, most);
    }

private:
    std::shared_ptr<const plan> d_plan;
    simd::back_end d_back_end;
    std::unique_ptr<simd::loops> d_own;
    simd::volk_allowance d_allowance;
    std::vector<stage_loops> d_loops;
    schedule d_schedule;
    stage_list d_stages;
    std::optional<shortcut> d_shortcut;
    fixed d_ratio;
};

} // namespace gr::farrow::detail
