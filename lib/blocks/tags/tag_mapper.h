// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/tags/stream_clock.h"
#include "blocks/tags/tag_keys.h"
#include "blocks/tags/tag_queue.h"
#include "kernel/stream/block_kernel.h"

#include <gnuradio/logger.h>

#include <functional>
#include <map>
#include <optional>

namespace gr::farrow::detail {

/// Holds tags until their outputs exist, and keeps times and rates true. Samples are
/// numbered as the kernel numbers them.
class tag_mapper
{
public:
    /// Takes a tag and the kernel's number for its output.
    using outlet = std::function<void(const carried_tag&, int64_t)>;

    tag_mapper(port_map& kernel,
               std::optional<double> sample_rate,
               gr::logger& log,
               outlet out);

    /// Takes the input's true rate from an rx_rate tag, and returns it if it is usable.
    std::optional<double> learn_rate(const carried_tag& tag);
    /// Of the input.
    double true_rate() const
    {
        return d_true_rate.value_or(d_kernel.applied_rates().input);
    }
    /// Whether that is in Hz.
    bool knows_rate() const { return d_true_rate || d_given_hz; }
    /// Whether times are worked out by it, which they are unless it is surely a ratio.
    bool counts_seconds() const { return d_true_rate || !d_given_ratio; }

    /// Sets the stream's clock by a tag on that input, if it is rx_time. In a stream that
    /// has had none, tx_time does too.
    void learn_time(const carried_tag& tag, int64_t input);

    /// An input's time on that clock, which goes on from there at the true rate. Nothing
    /// if that is not known.
    std::optional<clock_time> read_clock(int64_t input);

    /// For a stream that starts again.
    void restart_clock()
    {
        d_clock = stream_clock(true_rate());
        d_has_rx_time = false;
    }

    /// Adds an rx_rate tag with the output's true rate. `where` has all but its key and
    /// value.
    void announce_rate(carried_tag where);

    /// The same with rx_freq, on a port whose frequencies the kernel moves.
    void announce_freq(carried_tag where);

    /// The same with rx_time, if the rate is known well enough to count it.
    void announce_time(carried_tag where);

    /// Drops the tag if its port is not sending.
    void hold(carried_tag tag);
    bool holds_any() const { return d_held > 0; }

    /// Sends out the tags of the outputs that the kernel has just given on a grid.
    void release(size_t grid_number, size_t made);
    /// The kernel is back at time zero, after this many inputs.
    void renumber(int64_t inputs);

private:
    /// The tags that wait for one grid's outputs, by their anchors.
    struct waiting {
        tag_queue first;
        tag_queue nearest;
        tag_queue last;
    };

    size_t grid_number(size_t port) const { return d_grids.size() == 1 ? 0 : port; }
    const output_grid& grid_of(size_t port) const { return *d_grids[grid_number(port)]; }
    void correct(carried_tag& tag);
    void send(carried_tag& tag, int64_t output);
    void warn_once(const carried_tag& tag, const char* expected);

    const port_map& d_kernel;
    std::vector<output_grid*> d_grids;
    gr::logger& d_log;
    outlet d_out;
    tag_keys d_keys;
    std::optional<double> d_true_rate;
    // What the rates that the block was made with are taken for.
    bool d_given_ratio;
    bool d_given_hz;
    stream_clock d_clock;
    bool d_has_rx_time = false;
    std::map<size_t, double> d_input_freq; // the latest rx_freq, by port
    uint64_t d_serial = 0;
    std::vector<waiting> d_waiting;
    size_t d_held = 0;
    std::vector<pmt::pmt_t> d_warned;
    bool d_lacks_rate = false;
};

} // namespace gr::farrow::detail
