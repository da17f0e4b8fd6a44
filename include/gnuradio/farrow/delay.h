// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/farrow/any_filter.h>
#include <gnuradio/farrow/live_delay.h>
#include <gnuradio/farrow/stream_options.h>

namespace gr::farrow {

/// kernel::fractional_delay as a block, with tags, commands, bursts and the tail. An
/// optional second input, of floats, gives the delay of each output.
template <class T>
class FARROW_API fractional_delay : public virtual gr::block, public live_delay
{
public:
    using sptr = std::shared_ptr<fractional_delay>;

    /// \throws std::invalid_argument naming the argument that is bad
    static sptr make(double delay,
                     double max_delay,
                     const any_filter& filter = filter_spec(),
                     const delay_options& options = {},
                     const stream_options& tags = {});

protected:
    using live_delay::live_delay;
};

using delay_cc = fractional_delay<gr_complex>;
using delay_ff = fractional_delay<float>;

} // namespace gr::farrow
