// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stages/plan.h"
#include "kernel/stages/stage.h"
#include "kernel/time/schedule.h"

#include <volk/volk_alloc.hh>

#include <memory>

namespace gr::farrow::detail {

/// Runs a plan. Outputs are pulled through it, so each stage works in whole batches and
/// the first takes little more input than those outputs need.
class chain
{
public:
    class source
    {
    public:
        /// Points x at up to `most` inputs from `first` on, and returns how many.
        virtual size_t read(int64_t first, size_t most, in_ports& x) = 0;
        /// False if `read` is sure to return nothing from there on.
        virtual bool may_have(int64_t /*first*/) const { return true; }

    protected:
        ~source() = default;
    };

    chain(std::shared_ptr<const plan> filters,
          format samples,
          std::unique_ptr<simd::loops> loops);
    chain(const chain&) = delete; // its Farrow stage refers to its schedule
    chain& operator=(const chain&) = delete;

    const plan& filters() const { return *d_plan; }
    int64_t next_input() const { return d_next_input; }
    /// As of the latest knot.
    double ratio() const { return d_ratio.value(); }
    double latency() const { return d_plan->latency(ratio()); }

    /// Forgets the signal, to go on from that output as if time had always run so.
    void start(const knot& time, int64_t first_output);
    void add_knot(const knot& next)
    {
        d_schedule.add(next);
        d_ratio = next.pace.ratio;
    }

    /// Writes outputs until it has `most` or the source runs dry, and returns how many.
    size_t pull(source& from, out_ports y, size_t most)
    {
        return pull(d_links.size() - 1, from, y, most);
    }

private:
    struct link {
        std::unique_ptr<stage> filter;
        volk::vector<float> buffer; // its input, on the way from the stage before
        std::vector<float*> arrays;
    };

    void add(std::unique_ptr<stage> filter);
    size_t pull(size_t index, source& from, out_ports y, size_t most);

    std::shared_ptr<const plan> d_plan;
    format d_format;
    std::unique_ptr<simd::loops> d_loops;
    schedule d_schedule;
    size_t d_link_samples;
    std::vector<link> d_links;
    int64_t d_next_input = 0;
    fixed d_ratio;
};

} // namespace gr::farrow::detail
