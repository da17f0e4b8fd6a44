// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/stream_block.h"

#include "blocks/commands/messages.h"
#include "blocks/scheduler/port_changes.h"

#include <gnuradio/block_detail.h>

namespace gr::farrow::detail {

namespace {

// Where rates have no unit, the faster side is taken to run at this many samples a
// second.
constexpr double assumed_rate = 1.6e6;
constexpr unsigned idle_milliseconds =
    250; // between the scheduler's looks at an idle block

command settings_of(const block_kernel& kernel)
{
    command values;
    kernel.list_settings(values);
    return values;
}

} // namespace

stream_block::stream_block(std::unique_ptr<block_kernel> kernel,
                           const stream_options& options)
    : d_kernel(std::move(kernel)), d_ports(d_kernel->ports()),
      d_first_settings(settings_of(*d_kernel)), d_commands(*d_kernel, *d_logger),
      d_controls(d_first_settings), d_follow_rx_rate(options.follow_rx_rate),
      d_has_bursts(options.burst_tags || !options.length_tag_key.empty()),
      d_bursts(options, *d_logger), d_outputs(*d_kernel),
      d_mapper(*d_kernel,
               d_outputs,
               options.sample_rate,
               *d_logger,
               [this](const carried_tag& tag, int64_t output) { send(tag, output); }),
      d_input(d_ports, [this](const carried_tag& tag) { return must_read(tag); }),
      d_buffers(*this, options.buffer_time, d_kernel->applied_rates().ratio()),
      d_batches(options.batch_time)
{
    set_tag_propagation_policy(TPP_DONT);
    message_port_register_in(pmt::intern("cmd"));
    set_msg_handler(pmt::intern("cmd"),
                    [this](const pmt::pmt_t& message) { take_message(message, false); });
    for (size_t port = 0; port < d_ports.outputs.sizes.size(); ++port) {
        d_announced.push_back(
            { d_kernel->translation(port), d_outputs.grid_of(port).is_sending() });
    }
    for (size_t g = 0; g < d_outputs.grids(); ++g) {
        d_least_look_ahead =
            std::min(d_least_look_ahead, d_outputs.grid_of(g).look_ahead());
    }
}

void stream_block::add_freq_port()
{
    message_port_register_in(pmt::intern("freq"));
    set_msg_handler(pmt::intern("freq"),
                    [this](const pmt::pmt_t& message) { take_message(message, true); });
}

/// The input's rate in Hz, or a guess at it.
double stream_block::pacing_rate() const
{
    return d_mapper.knows_rate()
               ? d_mapper.true_rate()
               : assumed_rate / std::max(d_kernel->applied_rates().ratio(), 1.0);
}

double stream_block::look_ahead() const
{
    return d_kernel->look_ahead() + d_batches.seconds() * pacing_rate();
}

double stream_block::lag(int port) const
{
    return d_outputs.grids() > 1
               ? d_outputs.grid_of(port).look_ahead() - d_least_look_ahead
               : 0;
}

bool stream_block::check_topology(int inputs, int outputs)
{
    follow_port_changes(*this, inputs, outputs);
    d_buffers.ask(
        pacing_rate(), d_kernel->applied_rates().ratio(),
        [this](int port) { return output_ratio(port); }, inputs, outputs);
    paths_checked = false;
    return true;
}

bool stream_block::start()
{
    d_buffers.buffers_are_made();
    try {
        make_room_for_rejoining_paths(*this, *d_logger);
    } catch (const std::exception& error) { // a throw would hang wait()
        d_logger->error("cannot size the buffers where paths meet again: {}",
                        error.what());
    }
    attach();
    d_bursts.doubt();
    d_ended = false;
    return true;
}

/// Takes up the ports, which stay as they are until the next start.
void stream_block::attach()
{
    d_input.attach(*this, d_consumed);
    d_batches.set_size(pacing_rate(), d_input.smallest_buffer());
    d_outputs.attach(*this);
}

bool stream_block::stop()
{
    d_commands.wait();
    return true;
}

/// Whether a call of work would get anywhere, given room.
bool stream_block::has_work() const
{
    const auto input = d_input.look();
    return input.available > 0 || input.over || d_backlog || d_flushing;
}

void stream_block::forecast(int outputs, gr_vector_int& required)
{
    const bool can_go_on = d_backlog || d_flushing || d_ended;
    const unsigned patience = can_go_on ? 0 : d_batches.patience();
    std::fill(required.begin(), required.end(),
              can_go_on      ? 0
              : patience > 0 ? d_batches.items()
                             : 1);
    // The scheduler halves its request down to 1 before it gives up. Only then is it
    // worth a closer look.
    if (can_go_on || outputs > output_multiple()) {
        return;
    }
    const auto input = d_input.look();
    if (waits_for_batch(patience, input)) {
        return;
    }
    // It ends a block that lacks input on a port that is done, by its own earlier count.
    // More may have come since, if another reader finished first. So such a port must ask
    // for nothing.
    for (size_t port = 0; port < required.size(); ++port) {
        required[port] = input.over || (input.any_done && d_input.is_done(port)) ? 0 : 1;
    }
}

bool stream_block::waits_for_batch(unsigned patience, const input_ports::state& input)
{
    set_blkd_input_timer_value(idle_milliseconds);
    if (patience == 0 || input.available >= d_batches.items()) {
        return false;
    }
    const int64_t end = d_consumed + input.available;
    d_input.fetch(end);
    if (input.any_done || d_bursts.may_end_before(end)) {
        d_batches.open();
        d_skips_call =
            true; // this one has room for one output, and the next will have more
        return false;
    }
    if (input.available > 0) {
        if (!d_has_bursts) { // a burst's end must wake it
            d_batches.nap(input.available);
        }
        set_blkd_input_timer_value(d_batches.patience());
    }
    return true;
}

int stream_block::general_work(int capacity,
                               gr_vector_int& available,
                               gr_vector_const_void_star& in,
                               gr_vector_void_star& out)
{
    if (d_ended && !d_flushing) {
        return WORK_DONE;
    }
    if (std::exchange(d_skips_call, false)) {
        return 0;
    }
    const int count = d_ended ? 0 : *std::min_element(available.begin(), available.end());
    if (count == 0 && !d_ended && d_input.look().over) {
        d_ended = d_flushing = true;
    }
    try {
        const int64_t end = d_consumed + count;
        d_batches.begin_call();
        d_outputs.begin_call(out, capacity);
        work(count, in);
        d_batches.end_call(d_consumed == end);
        return d_outputs.end_call(*this);
    } catch (const std::exception& error) { // out of memory; a throw would hang wait()
        d_logger->error("stopped: {}", error.what());
        return WORK_DONE;
    }
}

void stream_block::take_message(const pmt::pmt_t& message, bool on_freq_port)
{
    try {
        on_freq_port ? read_freq_message(message, d_first_settings, d_command)
                     : read_command(message, d_command);
    } catch (const std::exception& error) {
        return d_commands.warn(error);
    }
    d_commands.post(d_command);
    // While waiting holds no output up, a design is ready for the very next sample.
    std::chrono::milliseconds patience(0);
    while (!d_commands.wait_for(patience) && (d_consumed == 0 || !has_work())) {
        patience = std::chrono::milliseconds(1);
    }
}

} // namespace gr::farrow::detail
