// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stream/block_kernel.h"
#include "support/integers.h"

#include <gnuradio/farrow/kernel/rate_changer.h>

namespace gr::farrow::detail {

using kernel::progress;

/// A kernel whose output ports all move in step, so that it is its own grid.
class stream_kernel : public block_kernel, public output_grid
{
public:
    using block_kernel::block_kernel;

    rates applied_rates() const override = 0;
    double look_ahead() const override = 0;
    bool finished() const override = 0;

    /// `run` and `run_tail`, with room for `most` outputs. y's offset is that of its
    /// first port.
    virtual progress
    process(const float* const* in, size_t count, out_ports y, size_t most) = 0;
    virtual size_t finish(out_ports y, size_t most) = 0;

    std::vector<output_grid*> grids() final { return { this }; }
    size_t run(const float* const* in, size_t count, const output_space& out) final
    {
        const progress made = process(in, count, rest_of(out), out.levels->room());
        out.levels->filled += made.produced;
        return made.consumed;
    }
    void run_tail(const output_space& out) final
    {
        out.levels->filled += finish(rest_of(out), out.levels->room());
    }

private:
    static out_ports rest_of(const output_space& out)
    {
        return { out.arrays, out.levels->filled * out.width };
    }
};

} // namespace gr::farrow::detail
