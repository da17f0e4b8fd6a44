// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/merging/merge_port.h"
#include "blocks/scheduler/merge_gate.h"

#include <deque>

namespace gr::farrow::detail {

/// Says when each port's next burst starts. Bursts that overlap make one transmission,
/// whose first output has the time of the earliest. With no burst mode, each stream is
/// one burst.
class burst_lineup
{
public:
    /// \throws std::invalid_argument if a time is out of range
    burst_lineup(merger& kernel,
                 std::deque<merge_port>& ports,
                 merge_gate& gate,
                 const stream_options& options,
                 gr::logger& log);

    bool is_open() const { return d_is_open; }
    size_t open_ports() const { return d_open_ports; }

    /// Opens a transmission, if a burst waits and the idle ports have had their chance.
    bool open();

    /// Opens the bursts that are due. Returns the time up to which no other can start.
    fixed begin_bursts();

    /// Ends those that are over, and returns whether there were any.
    bool end_bursts();

    /// Whether the inputs can start no more of them.
    bool is_exhausted() const;

    /// After `begin_bursts`: whether nothing more can join the transmission.
    bool is_complete() const { return d_is_complete; }

    /// One past its last output, if it is complete.
    int64_t last_output() const;

    void close();

    /// Its tx_time.
    const std::optional<clock_time>& time() const { return d_time; }

    /// Its outputs, if all its bursts are packets.
    std::optional<int64_t> length() const;

    /// In Hz.
    double output_rate() const
    {
        return d_ports[0].mapper.true_rate() * d_kernel.rates_of(0).ratio();
    }

private:
    using clock = merge_gate::clock;

    bool has_burst(size_t port) const
    {
        return !d_kernel.is_open(port) && d_ports[port].waiting() > 0 &&
               !(d_has_leaders && follows(port));
    }

    /// A synthesizer's port with no tags of its own is framed by those of the others.
    bool follows(size_t port) const
    {
        return d_shares_tags && !d_ports[port].has_own_tags;
    }
    bool may_bring_burst(size_t port);
    bool has_paused(size_t port);
    fixed span_of(size_t port, int64_t inputs) const;
    fixed place_of(clock_time time) const;
    fixed busy_until(size_t except) const;
    fixed ring_span() const { return { 2 * d_kernel.ringing() }; }
    void begin_followers(const fixed& start);
    void end_followers();
    void promise();
    std::optional<fixed> start_of(size_t port) const;
    void begin(size_t port, const fixed& start);
    void end_burst(size_t port);

    merger& d_kernel;
    std::deque<merge_port>& d_ports;
    merge_gate& d_gate;
    gr::logger& d_log;
    bool d_has_bursts;
    bool d_shares_tags;
    std::chrono::duration<double> d_gather;
    std::chrono::duration<double> d_pause;

    bool d_is_open = false;
    bool d_is_complete = false;
    clock::time_point d_seen; // when its first burst was
    std::optional<clock_time> d_time;
    std::optional<fixed> d_promised; // where it ends
    bool d_was_cut = false;          // whether a packet ended short
    size_t d_open_ports = 0;
    fixed d_end;                // of the bursts that have ended
    bool d_has_leaders = false; // whether any port has tags of its own
    bool d_is_in_step = false;  // whether one that has a burst is
    std::vector<std::pair<fixed, fixed>> d_packets; // kept for its memory

    /// The transmission before, to tell of a burst that came too late for it.
    struct sent {
        clock_time start;
        clock_time end;
        size_t last_port;
    };
    std::optional<sent> d_before;
    size_t d_last_port = 0;
};

} // namespace gr::farrow::detail
