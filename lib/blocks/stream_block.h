// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/commands/command_desk.h"
#include "blocks/scheduler/buffer_sizer.h"
#include "blocks/scheduler/graph_member.h"
#include "blocks/scheduler/input_gate.h"
#include "blocks/scheduler/output_ports.h"
#include "blocks/tags/burst_framer.h"
#include "blocks/tags/family_tags.h"
#include "blocks/tags/input_tags.h"
#include "blocks/tags/tag_mapper.h"

#include <gnuradio/block.h>

namespace gr::farrow::detail {

/// Runs a kernel in a flowgraph, with its tags, commands, bursts and tail. Every block
/// but the clock bridge is one.
///
/// stream_block.cc has its dealings with the scheduler, and stream_work.cc what one call
/// does.
class stream_block : public virtual gr::block, public graph_member, public commanded_block
{
public:
    bool check_topology(int inputs, int outputs) override;
    bool start() override;
    bool stop() override;
    void forecast(int outputs, gr_vector_int& required) override;
    int general_work(int capacity,
                     gr_vector_int& available,
                     gr_vector_const_void_star& in,
                     gr_vector_void_star& out) override;

    double look_ahead() const override { return d_kernel->look_ahead(); }
    double reserve() const override { return d_kernel->spare_seconds() * pacing_rate(); }
    double batch() const override { return d_gate.batch_time() * pacing_rate(); }
    double output_ratio(int port) const override
    {
        return d_outputs.grid_of(port).applied_rates().ratio();
    }
    double lag(int port) const override;
    double guessed_seconds() const override { return d_buffers.guessed_seconds(); }
    long users_min_buffer(int port) override { return d_buffers.users_min_buffer(port); }

    command_desk& commands() override { return d_commands; }
    /// Adds the message port that GNU Radio's own tuners have. Every block has `cmd`.
    void add_freq_port();
    /// Has its buffers follow the pace at which samples really come, even where its rate
    /// is in Hz. A file of slow samples then passes in long calls, which a filter by FFT
    /// needs.
    void follow_true_pace() { d_follows_pace = true; }
    /// A function that logs a warning in this block's name, and may outlive it.
    std::function<void(const std::string&)> warner() const
    {
        return [log = d_logger](const std::string& text) { log->warn("{}", text); };
    }
    void set_family_tags(std::unique_ptr<family_tags> tags)
    {
        d_family_tags = std::move(tags);
    }

protected:
    stream_block(std::unique_ptr<block_kernel> kernel, const stream_options& options);

private:
    double pacing_rate() const;
    double guessed_rate() const;
    void attach();
    bool has_work() const;
    bool burst_may_end(int waiting);

    void work(size_t count, const gr_vector_const_void_star& in);
    size_t filter(const gr_vector_const_void_star& in,
                  size_t done,
                  int64_t end,
                  const output_space& out);
    void close_burst();
    bool must_read(carried_tag& tag);
    bool prepare_next_input();
    void check_burst_time(size_t tags);
    void act_on_tags(size_t count);
    bool apply_changes(size_t tags);
    void pass_clock();
    void announce(size_t tags, bool new_rate);
    void check_look_ahead();
    void hand_over_tags(int64_t end);
    bool family_reads(const pmt::pmt_t& key) const
    {
        return d_family_tags && d_family_tags->reads(key);
    }
    void write_family_tags();
    void send(const carried_tag& tag, int64_t output);
    /// The next input, as the kernel numbers it.
    int64_t kernel_input() const
    {
        return d_bursts.open() ? d_consumed - d_bursts.begin() : 0;
    }
    uint64_t input_offset() const { return d_input.offset_of(d_consumed); }

    std::unique_ptr<block_kernel> d_kernel;
    port_list d_ports;
    std::unique_ptr<family_tags> d_family_tags; // may be null
    tag_keys d_keys;
    command_desk d_commands;
    bool d_has_told_of_untimed = false;
    bool d_follow_rx_rate;
    bool d_follows_pace = false;
    burst_framer d_bursts;
    output_ports d_outputs;
    tag_mapper d_mapper;
    input_tags d_input;
    buffer_sizer d_buffers;
    input_gate d_gate;

    /// What a port's tags last said.
    struct announced {
        std::optional<double> translation;
        uint64_t call;
    };
    std::vector<announced> d_announced;
    double d_least_look_ahead = HUGE_VAL; // of several grids

    int64_t d_consumed = 0;
    int64_t d_next_timed = INT64_MAX; // the input at which a command is due
    bool d_backlog = false; // the kernel may have outputs that need no more input
    bool d_flushing = false;
    bool d_ended = false;
};

} // namespace gr::farrow::detail
