// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stream/command.h"
#include "kernel/stream/input_decoder.h"
#include "support/arguments.h"

#include <gnuradio/farrow/kernel/rate_changer.h>

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace gr::farrow::detail {

using kernel::progress;

struct rates {
    double input;
    double output;

    double ratio() const { return output / input; }
    bool operator!=(const rates& other) const
    {
        return input != other.input || output != other.output;
    }
};

/// The stream ports of a block.
struct port_list {
    /// Where an input's tags go.
    enum class routing {
        parallel, ///< to the output of its number; an input past those is a control port
        one_to_all,
        all_to_one ///< and the same tag on several inputs counts once
    };

    /// The bytes in an item of each port. The last `optional` of them may stay
    /// unconnected.
    struct side {
        std::vector<int> sizes;
        int optional = 0;

        static side of(format samples)
        {
            return { std::vector<int>(samples.streams,
                                      static_cast<int>(samples.width * sizeof(float))) };
        }
    };

    side inputs;
    side outputs;
    routing tags = routing::parallel;
};

/// What a block needs of a kernel, to carry tags, commands and bursts through it. Inputs
/// and outputs are numbered from time zero.
class stream_kernel
{
public:
    explicit stream_kernel(input_decoder decoder) : d_decoder(std::move(decoder)) {}
    virtual ~stream_kernel() = default;

    /// What the input goes through on its way to `process`.
    input_decoder& decoder() { return d_decoder; }
    const input_decoder& decoder() const { return d_decoder; }

    virtual port_list ports() const = 0;

    /// Like a setter: the values wait for `apply_changes`.
    /// \throws std::invalid_argument with nothing changed
    virtual void request(const command& values) = 0;
    /// The same, unless it would have to design filters: then it changes nothing, and
    /// returns false.
    virtual bool request_if_quick(const command& values)
    {
        request(values);
        return true;
    }
    /// Whether a later command with the same keys undoes all that this one does.
    virtual bool is_replaceable(const command& /*values*/) const { return true; }
    /// Adds the live parameters as they are set now.
    virtual void list_settings(command& values) const = 0;
    /// The same as `request` for an input whose rate really has jumped, so no ramp
    /// applies.
    virtual void follow_input_rate(double /*rate*/) {}
    /// Starts what the setters asked for at the next input. False if there was nothing.
    virtual bool apply_changes() = 0;
    virtual rates applied_rates() const = 0;
    /// The most inputs past an output's time that it may need, at the present rates.
    virtual double look_ahead() const = 0;
    /// Whether the rates are the user's own, and so may be in Hz.
    virtual bool has_rates() const { return true; }
    /// The frequency of the input that comes out at 0 Hz on a port, if the kernel moves
    /// it.
    virtual std::optional<double> translation(size_t /*port*/) const { return {}; }

    /// `in` and `y` have a pointer for each port, null if it is not connected, and y's
    /// offset is that of its first port. An output is held back until the next is due, or
    /// the stream ends, so that every input whose tags it may carry has been consumed.
    virtual progress
    process(const float* const* in, size_t count, out_ports y, size_t most) = 0;
    /// Whether the latest `process` may have left outputs that it had both input and room
    /// for.
    virtual bool stopped_short() const { return true; }
    /// Ends the stream, and writes its tail until `finished`.
    virtual size_t finish(out_ports y, size_t most) = 0;
    virtual bool ending() const = 0;
    virtual bool finished() const = 0;
    /// Back to time zero, at a steady rate.
    virtual void reset() = 0;

    /// The outputs still to come if the stream ends after `count` more inputs.
    virtual int64_t outputs_for(int64_t count) const = 0;
    /// At time zero: drops a ramp, which would make a packet's length wrong.
    virtual void settle() { reset(); }
    /// At time zero: how many outputs a packet of `count` inputs is sure to give.
    virtual int64_t promise(int64_t count) { return outputs_for(count); }
    /// Negative while the filter rings in.
    virtual int64_t next_output() const = 0;

    // These two hold from the outputs of the latest call on.
    virtual int64_t nearest_output(int64_t input) const = 0;
    /// How much later the output is than the input, in input samples.
    virtual double lead(int64_t output, int64_t input) const = 0;

private:
    input_decoder d_decoder;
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

/// For a public kernel's `process`.
inline void require_floats(const stream_kernel& kernel)
{
    if (!kernel.decoder().takes_floats()) {
        reject("input_format", "set", "unset for process(): call process_raw()");
    }
}

inline size_t outputs_for(const stream_kernel& kernel, size_t count)
{
    require_between("count", static_cast<double>(count), 0, 1e12);
    return static_cast<size_t>(kernel.outputs_for(static_cast<int64_t>(count)));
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
