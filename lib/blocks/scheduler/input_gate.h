// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/scheduler/batch_timer.h"
#include "blocks/scheduler/input_ports.h"

#include <functional>
#include <utility>

namespace gr::farrow::detail {

/// Answers `forecast`, so that the scheduler calls a block when a batch of input is
/// ready, and again for the tail once the input has ended.
class input_gate
{
public:
    /// Says whether a burst may end among so many of the waiting inputs.
    using end_test = std::function<bool(int waiting)>;

    /// \throws std::invalid_argument if a time is out of range
    input_gate(gr::block& block,
               gr::logger& log,
               double batch_time,
               double pause_time,
               bool has_bursts,
               end_test may_end);

    /// After a start.
    void attach(double input_rate);
    const input_ports& ports() const { return d_ports; }
    double batch_time() const { return d_batches.seconds(); }

    /// For a block that can do nothing without more input.
    void forecast(int outputs, gr_vector_int& required);
    /// Whether this call has room for one output only, where the next will have more.
    bool skips_call() { return std::exchange(d_skips_call, false); }
    void begin_call() { d_batches.begin_call(); }
    void end_call(bool took_some, bool took_all);
    /// Whether no input has come for `pause_time`.
    bool has_paused() const;

private:
    bool waits_for_batch(unsigned patience, const input_ports::state& input);

    gr::block& d_block;
    input_ports d_ports;
    batch_timer d_batches;
    std::chrono::duration<double> d_pause;
    std::chrono::steady_clock::time_point d_last_input;
    bool d_has_bursts;
    end_test d_may_end;
    bool d_skips_call = false;
};

} // namespace gr::farrow::detail
