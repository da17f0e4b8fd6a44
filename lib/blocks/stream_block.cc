// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/stream_block.h"

#include "blocks/scheduler/buffer_fitting.h"
#include "blocks/scheduler/guard.h"
#include "blocks/scheduler/port_changes.h"
#include "blocks/scheduler/segments.h"

namespace gr::farrow::detail {

stream_block::stream_block(std::unique_ptr<block_kernel> kernel,
                           const stream_options& options)
    : d_kernel(std::move(kernel)), d_ports(d_kernel->ports()),
      d_commands(
          *this, *d_kernel, *d_logger, [this] { return d_consumed > 0 && has_work(); }),
      d_follow_rx_rate(options.follow_rx_rate), d_bursts(options, *d_logger),
      d_outputs(*d_kernel),
      d_mapper(*d_kernel,
               options.sample_rate,
               *d_logger,
               [this](const carried_tag& tag, int64_t output) { send(tag, output); }),
      d_input(
          d_ports,
          [this](
              std::vector<gr::tag_t>& found, size_t port, uint64_t begin, uint64_t end) {
              get_tags_in_range(found, port, begin, end);
          },
          [this](carried_tag& tag) { return must_read(tag); }),
      d_buffers(*this, *d_logger, options.buffer_time, d_kernel->applied_rates().ratio()),
      d_gate(*this,
             *d_logger,
             options.batch_time,
             options.pause_time,
             options.burst_tags || !options.length_tag_key.empty(),
             [this](int waiting) { return burst_may_end(waiting); })
{
    if (const auto& meter = d_kernel->encoder().meter()) {
        meter->warning.send_to(warner());
    }
    set_tag_propagation_policy(TPP_DONT);
    message_port_register_in(pmt::intern("cmd"));
    set_msg_handler(pmt::intern("cmd"), [this](const pmt::pmt_t& message) {
        d_commands.take_message(message, false);
    });
    for (size_t port = 0; port < d_ports.outputs.sizes.size(); ++port) {
        d_announced.push_back({ d_kernel->translation(port),
                                d_outputs.grid_of(port).latest_call().number });
    }
    for (size_t g = 0; g < d_outputs.grids(); ++g) {
        d_least_look_ahead =
            std::min(d_least_look_ahead, d_outputs.grid_of(g).look_ahead());
    }
}

void stream_block::add_freq_port()
{
    message_port_register_in(pmt::intern("freq"));
    set_msg_handler(pmt::intern("freq"), [this](const pmt::pmt_t& message) {
        d_commands.take_message(message, true);
    });
}

/// The input's rate in Hz, or a guess at it.
double stream_block::pacing_rate() const
{
    return d_mapper.knows_rate() ? d_mapper.true_rate() : guessed_rate();
}

double stream_block::guessed_rate() const
{
    return buffer_sizer::assumed_rate / std::max(d_kernel->applied_rates().ratio(), 1.0);
}

double stream_block::lag(int port) const
{
    return d_outputs.grids() > 1
               ? d_outputs.grid_of(port).look_ahead() - d_least_look_ahead
               : 0;
}

bool stream_block::check_topology(int inputs, int outputs)
{
    check_segments(*this, outputs, *d_logger);
    follow_port_changes(*this, *d_logger, inputs, outputs);
    d_outputs.lift_call_limit(*this);
    const bool guesses =
        !d_mapper.knows_rate() || (d_follows_pace && pacing_rate() < guessed_rate());
    d_buffers.ask(
        guesses ? guessed_rate() : pacing_rate(), guesses,
        d_kernel->applied_rates().ratio(),
        [this](int port) { return output_ratio(port); }, inputs, outputs);
    connected_inputs = inputs;
    is_fitted = false;
    return true;
}

bool stream_block::start()
{
    d_buffers.buffers_are_made();
    fit_buffers(*this, *d_logger);
    d_kernel->limit_look_ahead(most_look_ahead - batch());
    attach();
    // GNU Radio has emptied the other path, so what the kernel holds would come too late.
    if (rejoins && d_consumed > 0) {
        close_burst();
        d_backlog = false;
    }
    d_bursts.doubt();
    if (std::exchange(d_ended, false)) {
        d_mapper.restart_clock();
    }
    return true;
}

/// Takes up the ports, which stay as they are until the next start.
void stream_block::attach()
{
    d_gate.attach(pacing_rate());
    d_outputs.attach(*this, *d_logger);
    d_input.attach(d_gate.ports().size(), d_outputs.size(), d_consumed, nitems_read(0));
}

bool stream_block::stop()
{
    d_kernel->limit_look_ahead(HUGE_VAL);
    d_commands.stop();
    return true;
}

/// Whether a call of work would get anywhere, given room.
bool stream_block::has_work() const
{
    const auto input = d_gate.ports().look();
    return input.available > 0 || input.over || d_backlog || d_flushing;
}

void stream_block::forecast(int outputs, gr_vector_int& required)
{
    // A packet's length has gone out, so it must wait for the rest.
    d_flushing =
        d_flushing || (d_bursts.open() && !d_bursts.promised() && d_gate.has_paused());
    if (d_backlog || d_flushing || d_ended) {
        std::fill(required.begin(), required.end(), 0);
    } else {
        d_gate.forecast(outputs, required);
    }
}

bool stream_block::burst_may_end(int waiting)
{
    d_input.fetch(d_consumed + waiting);
    return d_bursts.may_end_before(d_consumed + waiting);
}

int stream_block::general_work(int capacity,
                               gr_vector_int& available,
                               gr_vector_const_void_star& in,
                               gr_vector_void_star& out)
{
    if (d_ended && !d_flushing) {
        return WORK_DONE;
    }
    if (d_gate.skips_call()) {
        return 0;
    }
    const int count = d_ended ? 0 : *std::min_element(available.begin(), available.end());
    if (count == 0 && !d_ended && d_gate.ports().look().over) {
        d_ended = d_flushing = true;
    }
    return guarded(*d_logger, [&] {
        const int64_t end = d_consumed + count;
        d_gate.begin_call();
        d_outputs.begin_call(out, capacity);
        work(count, in);
        d_gate.end_call(d_consumed > end - count, d_consumed == end);
        return d_outputs.end_call(*this);
    });
}

} // namespace gr::farrow::detail
