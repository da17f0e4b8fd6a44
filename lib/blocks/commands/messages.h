// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stream/clock_time.h"
#include "kernel/stream/command.h"

#include <pmt/pmt.h>

namespace gr::farrow::detail {

/// From the PMT of a message or a tag, a dict or a (key . value) pair, to a command.
class message_reader
{
public:
    /// \param keys  those that the block knows
    explicit message_reader(const std::vector<std::string>& keys);

    struct address {
        pmt::pmt_t target; ///< a symbol, or null
        bool has_our_key = false;
    };

    address address_of(const pmt::pmt_t& message) const;

    /// Returns its `time`, which like its `target` is left out of the values.
    /// \throws std::invalid_argument if it is malformed, or a value is no number
    std::optional<clock_time> read(const pmt::pmt_t& message, command& values) const;

    /// The port `freq` also takes what GNU Radio's tuners do: a pair with any key and a
    /// real number, and a dict with `freq` among keys that are not ours.
    pmt::pmt_t from_freq_port(const pmt::pmt_t& message) const;

private:
    bool knows(const pmt::pmt_t& key) const;

    std::vector<pmt::pmt_t> d_keys;
    pmt::pmt_t d_time = pmt::intern("time");
    pmt::pmt_t d_target = pmt::intern("target");
    pmt::pmt_t d_freq = pmt::intern("freq");
};

} // namespace gr::farrow::detail
