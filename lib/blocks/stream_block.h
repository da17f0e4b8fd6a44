// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/burst_framer.h"
#include "blocks/control_panel.h"
#include "blocks/family_tags.h"
#include "blocks/rejoining_paths.h"
#include "blocks/tag_mapper.h"

#include <gnuradio/block.h>

namespace gr::farrow::detail {

/// Runs a kernel in a flowgraph, with its tags, commands, bursts and tail. Every block is
/// one.
///
/// It counts samples for itself, since unlock() zeroes the scheduler's counters.
class stream_block : public virtual gr::block, public path_member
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
    double output_ratio(int /*port*/) const override
    {
        return d_kernel->applied_rates().ratio();
    }

    bool apply_controls(const std::vector<control_value>& values)
    {
        return d_controls.apply(values, d_commands);
    }
    /// Adds the message port that GNU Radio's own tuners have. Every block has `cmd`.
    void add_freq_port();
    void set_family_tags(std::unique_ptr<family_tags> tags)
    {
        d_family_tags = std::move(tags);
    }

protected:
    stream_block(std::unique_ptr<stream_kernel> kernel, const stream_options& options);

private:
    using routing = port_list::routing;

    size_t work(size_t count,
                const gr_vector_const_void_star& in,
                const gr_vector_void_star& out,
                size_t capacity);
    bool input_is_over();
    bool has_work();
    void check_look_ahead();
    void fetch_tags(int64_t end);
    void route(carried_tag tag);
    bool prepare_next_input();
    void act_on_tags(size_t count);
    void apply_changes(size_t tags);
    void announce(size_t tags, bool new_rate);
    int64_t next_stop(int64_t end) const;
    void hand_over_tags(int64_t end);
    void take_message(const pmt::pmt_t& message, bool on_freq_port);
    void run_command_tag(const pmt::pmt_t& value);
    bool family_reads(const pmt::pmt_t& key) const
    {
        return d_family_tags && d_family_tags->reads(key);
    }
    void write_family_tags();
    void send(const carried_tag& tag, int64_t output);
    uint64_t input_offset() const
    {
        return static_cast<uint64_t>(d_consumed + d_input_shift);
    }

    std::unique_ptr<stream_kernel> d_kernel;
    std::unique_ptr<family_tags> d_family_tags; // may be null
    tag_keys d_keys;
    command d_first_settings;
    command d_command; // the latest, kept for its memory
    command_runner d_commands;
    control_panel d_controls;
    bool d_follow_rx_rate;
    routing d_routing;
    burst_framer d_bursts;
    tag_mapper d_mapper;

    // By port: floats in an item, and where the kernel goes on.
    std::vector<size_t> d_input_widths;
    size_t d_output_width;
    std::vector<const float*> d_in;
    std::vector<float*> d_out;
    size_t d_inputs = 0; // those of the ports that are connected
    size_t d_outputs = 0;
    std::vector<std::optional<double>> d_translations; // as last tagged

    std::vector<gr::tag_t> d_fetched;
    std::vector<carried_tag> d_sorted;
    tag_queue d_incoming;   // on inputs that are not consumed yet
    queue<int64_t> d_stops; // those inputs whose tags must be read first

    int64_t d_consumed = 0;
    int64_t d_fetched_end = 0;

    int64_t d_input_shift = 0;  // the scheduler's count less ours
    int64_t d_output_shift = 0; // the scheduler's count less the kernel's
    bool d_backlog = false;     // the kernel may have outputs that need no more input
    bool d_flushing = false;
    bool d_ended = false;
};

} // namespace gr::farrow::detail
