// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/stages/steady_decimator.h"

namespace gr::farrow::detail {

namespace {

class steady_decimator final : public stage
{
public:
    steady_decimator(const plan& alone,
                     int factor,
                     format samples,
                     const stage_loops& loops)
        : d_time{ -factor, fixed{ -1 }, slope::of_rates(factor, 1) },
          d_schedule(alone.grids()),
          d_filter(alone.farrow()->make({ alone, samples, d_schedule }, loops))
    {
    }

    int64_t start(int64_t first_output) override
    {
        d_schedule.begin(d_time);
        return d_filter->start(first_output);
    }
    size_t pull(out_ports y, size_t most) override { return d_filter->pull(y, most); }
    size_t wanted(size_t outputs) override { return d_filter->wanted(outputs); }
    void push(in_ports x, size_t count) override { d_filter->push(x, count); }

private:
    knot d_time; // before zero, since there may be a signal there
    schedule d_schedule;
    std::unique_ptr<stage> d_filter;
};

} // namespace

steady_decimator_plan::steady_decimator_plan(poly_filter filter, int factor)
    : d_factor(factor), d_alone(plan::of({ {}, std::move(filter) }, true, 1.0 / factor))
{
}

std::unique_ptr<stage> steady_decimator_plan::make(const surroundings& chain,
                                                   const stage_loops& loops) const
{
    return std::make_unique<steady_decimator>(d_alone, d_factor, chain.samples, loops);
}

} // namespace gr::farrow::detail
