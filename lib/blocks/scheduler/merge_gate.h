// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/scheduler/input_ports.h"

#include <algorithm>
#include <chrono>
#include <optional>

namespace gr::farrow::detail {

/// Answers `forecast` for a block that takes its inputs each at its own pace. Once a call
/// has done all that it could, the block sleeps until a port that was empty is not, or a
/// deadline.
class merge_gate
{
public:
    using clock = std::chrono::steady_clock;

    explicit merge_gate(gr::block& block) : d_block(block) {}

    /// After a start.
    void attach();

    /// Takes stock of a call's inputs.
    void begin_call(const gr_vector_int& available);

    /// Whether no more will come on a port than this call has.
    bool is_last(size_t port) const { return d_states[port].is_last; }

    /// Whether its last samples have been taken. More may come, if another reader of that
    /// buffer finished first, but the tail may have gone out by then.
    bool is_over(size_t port) const { return d_states[port].is_over; }

    /// When a port last had new samples, or its writer may have been waiting for room.
    clock::time_point last_busy(size_t port) const { return d_states[port].busy; }

    /// The time of this call.
    clock::time_point now() const { return d_now; }

    /// For this call: the block has more to do then, if not before.
    void wake_at(clock::time_point time) { d_deadline = std::min(d_deadline, time); }

    /// \param is_stuck  whether another call with the same inputs would do nothing
    /// \param awaited  a port without which no other is of use
    void end_call(const size_t* consumed, bool is_stuck, std::optional<size_t> awaited);

    void forecast(int outputs, gr_vector_int& required);

private:
    struct port_state {
        int left = 0; ///< of what the latest call was given
        bool is_last = false;
        clock::time_point busy;
        bool is_over = false;
    };

    std::optional<size_t> port_to_wait_on() const;

    gr::block& d_block;
    input_ports d_ports;
    std::vector<port_state> d_states;
    clock::time_point d_now;
    clock::time_point d_deadline;
    bool d_is_stuck = false;
    std::optional<size_t> d_awaited;
    std::optional<size_t> d_waits_on;
    int d_asked = 0; // the outputs of the latest forecast
};

} // namespace gr::farrow::detail
