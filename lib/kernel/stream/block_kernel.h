// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stream/clock_time.h"
#include "kernel/stream/command.h"
#include "kernel/stream/input_decoder.h"
#include "kernel/stream/output_encoder.h"
#include "support/arguments.h"

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

namespace gr::farrow::detail {

struct rates {
    double input;
    double output;

    double ratio() const { return output / input; }
    bool operator!=(const rates& other) const
    {
        return input != other.input || output != other.output;
    }
};

inline size_t checked_streams(int streams)
{
    return static_cast<size_t>(require_whole("streams", streams, 1, max_streams));
}

/// The stream ports of a block.
struct port_list {
    /// Where an input's tags go.
    enum class routing {
        parallel, ///< to the output of its number; an input past those is a control port
        one_to_all, ///< or with several inputs, to its own share of the outputs
        all_to_one  ///< and the same tag on several inputs counts once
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

/// The outputs of ports that move in step, and where they lie in the input. Inputs, and
/// the outputs that are sent, are numbered from time zero.
class output_grid
{
public:
    virtual rates applied_rates() const = 0;
    /// The most inputs past an output's time that it may need, at the present rates.
    virtual double look_ahead() const = 0;
    /// False while the inputs give it no outputs.
    virtual bool is_sending() const { return true; }
    /// The latest time that it started to send again.
    struct call {
        uint64_t number = 0;
        std::optional<int64_t> early_output; ///< its first, if that lay in the past
    };
    virtual call latest_call() const { return {}; }

    /// Whether the last output of a tail has been written.
    virtual bool finished() const = 0;
    /// The outputs still to come if the stream ends after `count` more inputs.
    virtual int64_t outputs_for(int64_t count) const = 0;
    /// At time zero: how many outputs a packet of `count` inputs is sure to give.
    virtual int64_t promise(int64_t count) { return outputs_for(count); }
    /// Negative while the filter rings in.
    virtual int64_t next_output() const = 0;

    // These two hold from the outputs of the latest call on.
    virtual int64_t nearest_output(int64_t input) const = 0;
    /// How much later the output is than the input, in input samples.
    virtual double lead(int64_t output, int64_t input) const = 0;

protected:
    ~output_grid() = default;
};

/// How a block's output ports stand to its input, which is all that its tags depend on.
class port_map
{
public:
    /// One for all the output ports, or one for each.
    virtual std::vector<output_grid*> grids() = 0;
    /// Those of the fastest grid.
    virtual rates applied_rates() const = 0;
    /// Whether the rates are the user's own, and so may be in Hz.
    virtual bool has_rates() const { return true; }
    /// The frequency of the input that comes out at 0 Hz on a port, if the kernel moves
    /// it.
    virtual std::optional<double> translation(size_t /*port*/) const { return {}; }

    /// Whether that is a radio frequency, and no offset from the input's.
    virtual bool translates_radio_freq() const { return false; }

protected:
    ~port_map() = default;
};

/// What a block needs of a kernel, to carry tags, commands and bursts through it.
class block_kernel : public port_map, public command_target
{
public:
    explicit block_kernel(input_decoder decoder,
                          output_encoder encoder = { {}, {}, nullptr })
        : d_decoder(std::move(decoder)), d_encoder(std::move(encoder))
    {
    }
    virtual ~block_kernel() = default;

    /// What the input goes through on its way to `run`.
    input_decoder& decoder() { return d_decoder; }
    const input_decoder& decoder() const { return d_decoder; }

    /// And what the output goes through after it.
    output_encoder& encoder() { return d_encoder; }
    const output_encoder& encoder() const { return d_encoder; }

    virtual port_list ports() const = 0;

    /// The same as `request` for an input whose rate really has jumped, so no ramp
    /// applies.
    virtual void follow_input_rate(double /*rate*/) {}

    /// Takes the frequency of an rx_freq tag.
    virtual void follow_input_freq(double /*freq*/) {}

    /// Tells the next input's time on the stream's clock, and the true rate from there
    /// on.
    virtual void set_clock(clock_time /*now*/, double /*rate*/) {}

    /// Whether its output depends on the time at which it will be sent.
    virtual bool sends_by_the_clock() const { return false; }
    /// Starts what the setters asked for at the next input. False if there was nothing.
    virtual bool apply_changes() = 0;
    /// The most that any grid has.
    virtual double look_ahead() const = 0;
    /// The seconds by which its own controls are likely to raise that.
    virtual double spare_seconds() const { return 0; }
    /// Has its setters refuse filters that look further ahead.
    virtual void limit_look_ahead(double /*inputs*/) {}

    /// Adds outputs to `out`, and returns how many inputs it took. `in` has a pointer for
    /// each port, null if it is not connected. An output is held back until the next is
    /// due, or the stream ends, so that every input whose tags it may carry has been
    /// consumed.
    virtual size_t run(const float* const* in, size_t count, const output_space& out) = 0;
    /// Whether the latest call may have left outputs that it had both input and room
    /// for.
    virtual bool stopped_short() const { return true; }
    /// Ends the stream, and writes its tail until `finished`.
    virtual void run_tail(const output_space& out) = 0;
    virtual bool ending() const = 0;
    virtual bool finished() const = 0;
    /// Back to time zero, at a steady rate.
    virtual void reset() = 0;
    /// The same, to the time of that input, in a kernel that can seek.
    virtual void start_at(int64_t /*input*/) { reset(); }

    /// At time zero: drops a ramp, which would make a packet's length wrong.
    virtual void settle() { reset(); }

private:
    input_decoder d_decoder;
    output_encoder d_encoder;
};

} // namespace gr::farrow::detail
