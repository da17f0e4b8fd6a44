// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/tag_keys.h"
#include "blocks/tag_queue.h"
#include "kernel/stream/stream_kernel.h"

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

    tag_mapper(const stream_kernel& kernel,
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
    /// Adds an rx_rate tag with the output's true rate.
    void announce_rate(int64_t input, size_t port, const pmt::pmt_t& source);

    /// The same with rx_freq, on a port whose frequencies the kernel moves.
    void announce_freq(int64_t input, size_t port, const pmt::pmt_t& source);

    void hold(carried_tag tag);
    bool holds_any() const
    {
        return !d_first.empty() || !d_nearest.empty() || !d_last.empty();
    }

    /// Sends out the tags of the outputs from `first` that the kernel has just given.
    void release(int64_t first);

private:
    void send(carried_tag& tag, int64_t output);
    void warn_once(const carried_tag& tag, const char* expected);

    const stream_kernel& d_kernel;
    gr::logger& d_log;
    outlet d_out;
    tag_keys d_keys;
    std::optional<double> d_true_rate;
    // What the rates that the block was made with are taken for.
    bool d_given_ratio;
    bool d_given_hz;
    std::map<size_t, double> d_input_freq; // the latest rx_freq, by port
    uint64_t d_serial = 0;
    tag_queue d_first;
    tag_queue d_nearest;
    tag_queue d_last;
    std::vector<pmt::pmt_t> d_warned;
    bool d_lacks_rate = false;
};

} // namespace gr::farrow::detail
