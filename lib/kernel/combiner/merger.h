// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stream/block_kernel.h"
#include "kernel/time/timeline.h"

namespace gr::farrow::detail {

/// The time base of a sum of signals, each of which comes at its own rate and in bursts
/// at its own times. Time counts in outputs. All the inputs before `now` have been taken,
/// and a port with no open burst is zero.
class merger : public command_target
{
public:
    /// Times this close are one instant. It is far more than rounding parts two ports by,
    /// and far less than an input's period.
    static constexpr double same_instant = 0x1p-14;
    static constexpr fixed never{ int64_t{ 1 } << 52 };

    /// For each port, the samples that have come, and how many of those are taken.
    struct input_space {
        const void* const* arrays;
        const size_t* count;
        size_t* consumed;
    };

    merger(const std::vector<double>& input_rates,
           double output_rate,
           input_decoder decoder,
           output_encoder encoder);
    virtual ~merger() = default;

    size_t inputs() const { return d_ports.size(); }
    rates rates_of(size_t port) const { return d_ports[port].rate; }
    const input_decoder& decoder() const { return d_decoder; }
    const output_encoder& encoder() const { return d_encoder; }

    /// Where a port's 0 Hz comes out.
    virtual double center_freq(size_t port) const = 0;

    /// Whether the ports are channels at one rate, so that one's tags may frame them all.
    virtual bool has_frames() const = 0;

    /// In outputs.
    virtual double look_ahead() const = 0;

    /// The outputs that it adds at each end.
    virtual int64_t ringing() const = 0;

    /// Starts what the setters asked for, at `now`.
    virtual void apply_changes() = 0;

    /// A command that is less than an output late is not late.
    double history() const override { return 1 / d_ports[0].rate.output; }

    const fixed& now() const { return d_now; }
    bool is_open(size_t port) const { return d_ports[port].is_open; }

    /// The time of a port's input, counted from its next one.
    fixed time_of(size_t port, int64_t input = 0) const
    {
        const cursor& at = d_ports[port];
        return at.start + at.ratio * (at.taken + input);
    }

    /// Opens a burst at a time that is not before `now`.
    void begin(size_t port, const fixed& start);
    void end(size_t port) { d_ports[port].is_open = false; }

    /// Takes inputs up to that time, and adds outputs, until either runs out.
    void advance(const fixed& until, const input_space& in, const output_space& out);

    /// Takes the rest of a port's inputs, ahead of the others.
    void take_rest(size_t port, const input_space& in);

    /// Adds the outputs before number `end`, with every port idle.
    void finish(int64_t end, const output_space& out);

    /// Negative while the filters ring in.
    int64_t next_output() const { return d_made; }

    /// One past the last output of a signal that ends then.
    int64_t end_for(const fixed& time) const
    {
        return timeline::count_before(time) + ringing();
    }

    /// Back to time zero, with no burst open.
    void reset();

protected:
    /// Whether a port's next input is the first of a burst, or no burst is open.
    bool is_at_rest(size_t port) const
    {
        return !is_open(port) || d_ports[port].taken == 0;
    }

    virtual void restart() = 0;

    /// A burst opens. The time of its first input is `time_of(port)`.
    virtual void open(size_t port) = 0;

    /// The time of the first is `time_of(port)`.
    virtual void take(size_t port, const float* x, size_t count) = 0;

    /// How far `now` must go for `make` to be sure of more outputs.
    virtual fixed next_step() const = 0;

    /// Writes up to `most` outputs that need no input from `complete` on, and returns how
    /// many.
    virtual size_t make(const fixed& complete, float* y, size_t most) = 0;

private:
    struct cursor {
        rates rate;
        fixed ratio;
        fixed start{};
        int64_t taken = 0;
        bool is_open = false;
    };

    void give(const fixed& complete, int64_t end, const output_space& out);
    void take_some(size_t port, size_t count, const input_space& in);

    std::vector<cursor> d_ports;
    input_decoder d_decoder;
    output_encoder d_encoder;
    fixed d_now;
    int64_t d_made = 0;
};

/// Whether one time is before another, and not the same instant.
inline bool is_before(const fixed& one, const fixed& other)
{
    return (other - one).value() > merger::same_instant;
}

} // namespace gr::farrow::detail
