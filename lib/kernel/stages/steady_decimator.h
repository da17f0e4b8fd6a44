// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stages/plan.h"

namespace gr::farrow::detail {

/// A transposed Farrow filter that lowers the rate by a fixed factor. It keeps its own
/// time, so it leaves a chain free to have a Farrow stage that is steered.
class steady_decimator_plan final : public stage_plan
{
public:
    /// \param filter  with an even number of segments
    steady_decimator_plan(poly_filter filter, int factor);

    factors fixed_change() const override { return { 1, d_factor }; }
    double look_ahead(double ratio) const override { return d_alone.latency(ratio); }
    double multiplications(double ratio) const override
    {
        return d_alone.multiplications(ratio);
    }
    std::string describe(double ratio, const stage_loops& loops) const override
    {
        return d_alone.farrow()->describe(ratio, loops);
    }
    gain_list response(const std::vector<double>& freq, double ratio) const override
    {
        return d_alone.response(freq, ratio);
    }
    std::unique_ptr<stage> make(const surroundings& chain,
                                const stage_loops& loops) const override;

private:
    int d_factor;
    plan d_alone;
};

} // namespace gr::farrow::detail
