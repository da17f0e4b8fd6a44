// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/scheduler/input_gate.h"

#include "blocks/scheduler/releases.h"
#include "support/arguments.h"

namespace gr::farrow::detail {

namespace {

// Between the scheduler's looks at an idle block.
constexpr unsigned idle_milliseconds = 250;

double usable_batch_time(double seconds, gr::logger& log)
{
    require_between("batch_time", seconds, 0, 10);
    return seconds > 0 && may_use(internal::batches, log) ? seconds : 0;
}

} // namespace

input_gate::input_gate(gr::block& block,
                       gr::logger& log,
                       double batch_time,
                       double pause_time,
                       bool has_bursts,
                       end_test may_end)
    : d_block(block), d_batches(usable_batch_time(batch_time, log)),
      d_pause(require_between("pause_time", pause_time, 0, 100)),
      d_has_bursts(has_bursts), d_may_end(std::move(may_end))
{
}

void input_gate::attach(double input_rate)
{
    d_ports.attach(d_block);
    d_batches.set_size(input_rate, d_ports.smallest_buffer());
    d_last_input = std::chrono::steady_clock::now();
}

void input_gate::end_call(bool took_some, bool took_all)
{
    d_batches.end_call(took_all);
    if (took_some && d_pause.count() > 0) {
        d_last_input = std::chrono::steady_clock::now();
    }
}

bool input_gate::has_paused() const
{
    return d_pause.count() > 0 &&
           std::chrono::steady_clock::now() - d_last_input >= d_pause &&
           d_ports.look().available == 0;
}

void input_gate::forecast(int outputs, gr_vector_int& required)
{
    const unsigned patience = d_batches.patience();
    std::fill(required.begin(), required.end(), patience > 0 ? d_batches.items() : 1);
    // The scheduler halves its request down to 1 before it gives up. Only then is it
    // worth a closer look.
    if (outputs > d_block.output_multiple()) {
        return;
    }
    const auto input = d_ports.look();
    if (waits_for_batch(patience, input)) {
        return;
    }
    // It ends a block that lacks input on a port that is done, by its own earlier count.
    // More may have come since, if another reader finished first. So such a port must ask
    // for nothing.
    for (size_t port = 0; port < required.size(); ++port) {
        required[port] = input.over || (input.any_done && d_ports.is_done(port)) ? 0 : 1;
    }
}

bool input_gate::waits_for_batch(unsigned patience, const input_ports::state& input)
{
    // Four looks to a pause.
    const auto for_pause = static_cast<unsigned>(std::ceil(250 * d_pause.count()));
    d_block.set_blkd_input_timer_value(
        for_pause > 0 ? std::min(for_pause, idle_milliseconds) : idle_milliseconds);
    if (patience == 0 || input.available >= d_batches.items()) {
        return false;
    }
    if (input.any_done || (input.available > 0 && d_ports.is_half_full()) ||
        d_may_end(input.available)) {
        d_batches.open();
        d_skips_call = true;
        return false;
    }
    if (input.available > 0) {
        if (!d_has_bursts) { // a burst's end must wake it
            d_batches.nap(input.available);
        }
        d_block.set_blkd_input_timer_value(d_batches.patience());
    }
    return true;
}

} // namespace gr::farrow::detail
