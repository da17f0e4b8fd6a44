// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/any_filter.h>
#include <gnuradio/farrow/live_bridge.h>
#include <gnuradio/farrow/stream_options.h>
#include <gnuradio/hier_block2.h>

namespace gr::farrow {

/// kernel::clock_bridge between a source and a sink that each have a clock. It holds two
/// blocks, so that neither side waits for the other. It passes tags on, adds a
/// farrow_dropout tag where the signal breaks off, and posts its figures on the message
/// port `status`.
template <class T>
class FARROW_API clock_bridge : public virtual gr::hier_block2, public live_bridge
{
public:
    using sptr = std::shared_ptr<clock_bridge>;

    /// \param input_rate   the source's nominal rate, in Hz
    /// \param output_rate  the sink's nominal rate, in Hz
    /// \param latency  the delay to hold until the sink takes a sample, from 0.001 to 10
    /// s \param filter   a filter_spec to meet, or a filter to run as given \param
    /// options  the streams, and their format \param buffers  only its buffer_time and
    /// batch_time may be set \throws std::invalid_argument naming the argument that is
    /// bad
    static sptr make(double input_rate,
                     double output_rate,
                     double latency = 0.1,
                     const any_filter& filter = filter_spec(),
                     const bridge_options& options = {},
                     const stream_options& buffers = {});

protected:
    using live_bridge::live_bridge;
};

using clock_bridge_cc = clock_bridge<gr_complex>;
using clock_bridge_ff = clock_bridge<float>;

} // namespace gr::farrow
