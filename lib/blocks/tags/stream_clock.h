// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/tags/pmt_values.h"

namespace gr::farrow::detail {

/// The time of any input, from the latest time tag and the rates since. With no such
/// tag, the stream starts at zero.
class stream_clock
{
public:
    /// \param rate  of the input, in Hz
    explicit stream_clock(double rate) : d_rate(rate) {}

    void set(int64_t input, const pmt::pmt_t& time)
    {
        d_time = time;
        d_input = input;
        d_seconds = 0;
    }
    void set_rate(int64_t input, double rate)
    {
        if (rate != d_rate) {
            d_seconds = seconds_at(input);
            d_input = input;
            d_rate = rate;
        }
    }
    /// What was this input is now number 0.
    void renumber(int64_t input) { d_input -= input; }

    /// Nothing if the latest tag held no time.
    std::optional<pmt::pmt_t> at(int64_t input) const
    {
        return later_time(d_time, seconds_at(input));
    }

    std::optional<clock_time> time_at(int64_t input) const
    {
        const auto tagged = time_in(d_time);
        return tagged ? std::optional(*tagged + seconds_at(input)) : std::nullopt;
    }

private:
    double seconds_at(int64_t input) const
    {
        return d_seconds + static_cast<double>(input - d_input) / d_rate;
    }

    pmt::pmt_t d_time = pmt::make_tuple(pmt::from_uint64(0), pmt::from_double(0));
    double d_seconds = 0; // from that time to this input
    int64_t d_input = 0;
    double d_rate;
};

} // namespace gr::farrow::detail
