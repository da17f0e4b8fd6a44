// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/scheduler/merge_gate.h"

#include <utility>

namespace gr::farrow::detail {

void merge_gate::attach()
{
    // The scheduler starts its threads one by one, so the first samples are given longer.
    constexpr std::chrono::milliseconds start_up(100);
    d_ports.attach(d_block);
    d_states.assign(d_ports.size(), { 0, false, clock::now() + start_up });
    d_is_stuck = false;
}

void merge_gate::begin_call(const gr_vector_int& available)
{
    d_now = clock::now();
    d_deadline = clock::time_point::max();
    for (size_t p = 0; p < d_states.size(); ++p) {
        const auto seen = d_ports.look(p);
        port_state& port = d_states[p];
        if (port.is_over) {
            continue;
        }
        if (available[p] > port.left || seen.is_half_full) {
            port.busy = d_now;
        }
        port.left = available[p];
        port.is_last = seen.is_done && seen.available == available[p];
    }
}

void merge_gate::end_call(const size_t* consumed,
                          bool is_stuck,
                          std::optional<size_t> awaited)
{
    for (size_t p = 0; p < d_states.size(); ++p) {
        d_states[p].left -= static_cast<int>(consumed[p]);
        d_states[p].is_over = d_states[p].is_last && d_states[p].left == 0;
    }
    d_is_stuck = is_stuck;
    d_awaited = awaited;
    d_asked = 0;
}

/// An empty one, or nothing if the block has something new to look at.
std::optional<size_t> merge_gate::port_to_wait_on() const
{
    std::optional<size_t> empty;
    for (size_t p = d_awaited.value_or(0);
         p < (d_awaited ? *d_awaited + 1 : d_states.size()); ++p) {
        if (d_states[p].left == 0 && !d_states[p].is_last) {
            if (const auto seen = d_ports.look(p); seen.available > 0 || seen.is_done) {
                return std::nullopt;
            }
            empty = p;
        }
    }
    return empty;
}

void merge_gate::forecast(int outputs, gr_vector_int& required)
{
    std::fill(required.begin(), required.end(), 0);
    // The scheduler halves its request down to 1 before it gives up, and one look will
    // do.
    if (std::exchange(d_asked, outputs) <= outputs) {
        const auto now = clock::now();
        d_waits_on = d_is_stuck && now < d_deadline ? port_to_wait_on() : std::nullopt;
        const auto rest =
            std::min<clock::duration>(d_deadline - now, std::chrono::milliseconds(250));
        d_block.set_blkd_input_timer_value(std::max<unsigned>(
            std::chrono::ceil<std::chrono::milliseconds>(std::max(rest, {})).count(), 1));
    }
    if (d_waits_on) {
        required[*d_waits_on] = 1;
    }
}

} // namespace gr::farrow::detail
