// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/merging/burst_lineup.h"
#include "blocks/scheduler/buffer_sizer.h"
#include "blocks/scheduler/graph_member.h"

namespace gr::farrow::detail {

/// Runs a `merger` in a flowgraph, with its tags, commands, bursts and tail. It is to the
/// combiner what `stream_block` is to a kernel whose inputs move in step.
///
/// merge_block.cc has its dealings with the scheduler, and merge_work.cc what one call
/// does.
class merge_block : public virtual gr::block, public graph_member, public commanded_block
{
public:
    bool check_topology(int inputs, int outputs) override;
    bool start() override;
    bool stop() override;
    void forecast(int outputs, gr_vector_int& required) override
    {
        d_gate.forecast(outputs, required);
    }
    int general_work(int capacity,
                     gr_vector_int& available,
                     gr_vector_const_void_star& in,
                     gr_vector_void_star& out) override;

    double look_ahead() const override
    {
        return d_kernel->look_ahead() / d_fastest.ratio();
    }
    double output_ratio(int /*port*/) const override { return d_fastest.ratio(); }
    double input_scale(int input) const override
    {
        return d_fastest.input / d_kernel->rates_of(input).input;
    }
    double guessed_seconds() const override { return d_buffers.guessed_seconds(); }
    long users_min_buffer(int port) override { return d_buffers.users_min_buffer(port); }

    command_desk& commands() override { return d_commands; }

    /// A function that logs a warning in this block's name, and may outlive it.
    std::function<void(const std::string&)> warner() const
    {
        return [log = d_logger](const std::string& text) { log->warn("{}", text); };
    }

protected:
    merge_block(std::unique_ptr<merger> kernel, stream_options options);

private:
    struct outgoing_tag {
        int64_t output;
        size_t order;
        size_t port;
        gr::tag_t tag;
    };

    bool step(const gr_vector_const_void_star& in, const output_space& out);
    bool run_inputs(const gr_vector_const_void_star& in, const output_space& out);
    bool read_stops();
    void read_tags(size_t port);
    fixed run_timed_commands();
    void hand_over_tags(size_t port, int64_t end);
    bool passes(size_t port, carried_tag& tag);
    void send_tags(size_t made);
    void close();

    std::unique_ptr<merger> d_kernel;
    stream_options d_options;
    rates d_fastest; // of the inputs
    tag_keys d_keys;
    command_desk d_commands;
    merge_gate d_gate;
    buffer_sizer d_buffers;
    std::deque<merge_port> d_ports;
    burst_lineup d_lineup;

    // For each port: in this call, what it has given, and in this step, may give and
    // gave.
    std::vector<size_t> d_given;
    std::vector<const void*> d_arrays;
    std::vector<size_t> d_clear;
    std::vector<size_t> d_taken;

    // Of the transmission.
    std::optional<int64_t> d_last_output;
    std::vector<pmt::pmt_t> d_first_keys; // of the tags that its first output has
    std::optional<std::pair<size_t, carried_tag>> d_end_tag;

    clock_time d_zero; // the stream's clock at its time zero
    bool d_has_rx_time = false;
    std::vector<outgoing_tag> d_outgoing;
    uint64_t d_written = 0; // as the scheduler counts
    bool d_ended = false;
};

} // namespace gr::farrow::detail
