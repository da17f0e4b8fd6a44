// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/ports.h"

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

/// Live parameters by name. A list has an entry for each item, with "[]" after its name.
using command = std::vector<std::pair<std::string, double>>;

/// What a block needs of a kernel, to carry tags, commands and bursts through it. Inputs
/// and outputs are numbered from time zero.
class stream_kernel
{
public:
    virtual ~stream_kernel() = default;

    /// Like a setter: the values wait for `apply_changes`.
    /// \throws std::invalid_argument with nothing changed
    virtual void obey(const command& values) = 0;
    /// The same for an input whose rate really has jumped, so no ramp applies.
    virtual void follow_input_rate(double rate) = 0;
    /// Starts what the setters asked for at the next input.
    virtual void apply_changes() = 0;
    virtual rates applied_rates() const = 0;
    /// The frequency of the input that comes out at 0 Hz on a port, if the kernel moves
    /// it.
    virtual std::optional<double> translation(size_t port) const = 0;

    /// `in` has a pointer for each port. An output is held back until the next is due, or
    /// the stream ends, so that every input whose tags it may carry has been consumed.
    virtual progress
    process(const float* const* in, size_t count, out_ports y, size_t most) = 0;
    /// Ends the stream, and writes its tail until `finished`.
    virtual size_t finish(out_ports y, size_t most) = 0;
    virtual bool finished() const = 0;
    /// Back to time zero, at a steady rate.
    virtual void reset() = 0;

    /// The outputs still to come if the stream ends after `count` more inputs.
    virtual int64_t outputs_for(int64_t count) const = 0;
    /// Negative while the filter rings in.
    virtual int64_t next_output() const = 0;

    // These two hold from the outputs of the latest call on.
    virtual int64_t nearest_output(int64_t input) const = 0;
    /// How much later the output is than the input, in input samples.
    virtual double lead(int64_t output, int64_t input) const = 0;
};

} // namespace gr::farrow::detail
