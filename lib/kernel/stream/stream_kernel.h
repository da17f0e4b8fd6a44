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

    /// The outputs still to come if the stream ends after `count` more inputs.
    virtual int64_t outputs_for(int64_t count) const = 0;
    int64_t promise(int64_t count) override { return outputs_for(count); }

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

/// Writes the tail, and goes back to time zero once that is complete.
inline size_t flush(stream_kernel& kernel, out_ports y, size_t most)
{
    const size_t produced = kernel.finish(y, most);
    if (kernel.finished()) {
        kernel.reset();
    }
    return produced;
}

/// A public kernel's `process_raw`: what is left of a tail comes first, then the setters'
/// changes start. `in` has a pointer for each of `ports`, and `width` is that of an
/// output.
inline progress resume(stream_kernel& kernel,
                       const void* const* in,
                       size_t ports,
                       size_t count,
                       out_ports y,
                       size_t width,
                       size_t most)
{
    progress done{ 0, kernel.ending() ? flush(kernel, y, most) : 0 };
    if (kernel.ending()) {
        return done;
    }
    kernel.apply_changes();
    input_decoder& decoder = kernel.decoder();
    for (bool more = true; more;) {
        const size_t ready =
            decoder.decode(in, ports, done.consumed, count - done.consumed);
        const progress made =
            kernel.process(decoder.floats(), ready, y.after(done.produced * width),
                           most - done.produced);
        done = { done.consumed + made.consumed, done.produced + made.produced };
        more = made.consumed == ready && done.consumed < count && done.produced < most;
    }
    return done;
}

inline size_t outputs_for(const stream_kernel& kernel, size_t count)
{
    require_between("count", static_cast<double>(count), 0, 1e12);
    return array_size(kernel.outputs_for(static_cast<int64_t>(count)));
}

/// Runs a whole vector through a public kernel of one stream.
template <class Out, class Kernel, class In>
std::vector<Out> process_all(Kernel& kernel, const std::vector<In>& in)
{
    std::vector<Out> out;
    size_t consumed = 0;
    size_t produced = 0;
    do { // more than once only if a setter raises the rate meanwhile
        const size_t left = in.size() - consumed;
        out.resize(produced + kernel.outputs_for(left) + 1);
        const progress made = kernel.process(in.data() + consumed, left, &out[produced],
                                             out.size() - produced);
        consumed += made.consumed;
        produced += made.produced;
    } while (produced == out.size());
    out.resize(produced);
    return out;
}

template <class Out, class Kernel>
std::vector<Out> flush_all(Kernel& kernel)
{
    std::vector<Out> out(kernel.outputs_for(0));
    out.resize(kernel.flush(out.data(), out.size()));
    return out;
}

} // namespace gr::farrow::detail
