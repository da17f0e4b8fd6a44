// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

#include <functional>
#include <vector>

namespace gr::farrow::detail {

/// Has the scheduler give a block buffers that hold so many seconds of signal. Each call
/// of work costs several microseconds in waking threads, and GNU Radio's own 64 KiB make
/// for many calls.
class buffer_sizer
{
public:
    /// Where rates have no unit, the buffers are made for this many samples a second on
    /// the faster side. They then fill only as far as the true pace calls for.
    static constexpr double assumed_rate = 1.6e6;

    /// \throws std::invalid_argument if the time is out of range
    buffer_sizer(gr::block& block, gr::logger& log, double seconds, double ratio);

    /// Call it from check_topology, which comes just before the buffers are made.
    /// `ratio` is the highest of any port.
    void ask(double input_rate,
             bool is_a_guess,
             double ratio,
             const std::function<double(int)>& ratio_of_port,
             int inputs,
             int outputs);
    /// Call it from start().
    void buffers_are_made();

    /// See `graph_member`.
    double guessed_seconds() const { return d_is_a_guess ? d_seconds / 2 : 0; }
    long users_min_buffer(int port) const { return d_ports[port].users_least; }

private:
    void tell_true_ratio();

    /// What stands in the block's limits for a port, if not the user's own.
    struct marks {
        long least = -1;
        long users_least = -1;
        bool users_most = false;
        long most = -1;
    };

    gr::block& d_block;
    gr::logger& d_log;
    double d_seconds;
    double d_ratio;
    bool d_is_a_guess = false;
    std::vector<marks> d_ports;
};

} // namespace gr::farrow::detail
