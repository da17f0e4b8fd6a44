// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/any_filter.h>
#include <gnuradio/farrow/live_bridge.h>
#include <gnuradio/farrow/stream_options.h>
#include <gnuradio/hier_block2.h>

namespace gr::farrow {

/// Resamples from one clock to another that is not tied to it, such as a radio's and a
/// sound card's, at a steady delay.
///
/// It holds two blocks, so that neither side waits for the other. It passes tags on, adds
/// a farrow_dropout tag where the signal breaks off, and posts its figures on the message
/// port `status`.
template <class T>
class FARROW_API clock_bridge : public virtual gr::hier_block2, public live_bridge
{
public:
    /// The pointer that a flowgraph holds.
    using sptr = std::shared_ptr<clock_bridge>;

    /// Makes the block.
    /// \param input_rate the input's nominal rate, in Hz
    /// \param output_rate the output's nominal rate, in Hz
    /// \param latency the delay to hold, from 0.001 to 10 s. It must cover a lump of
    ///     samples on each side
    /// \param filter a filter_spec to meet, or a poly_filter or cascade to run as given
    /// \param options the streams, their format, and which side has a clock
    /// \param buffers only two members may be set. buffer_time sizes the buffer before
    ///     the block, and batch_time is how long it may rest between its looks at the
    ///     sink
    /// \throws std::invalid_argument naming the argument that is bad
    static sptr make(double input_rate,
                     double output_rate,
                     double latency = 0.1,
                     const any_filter& filter = filter_spec(),
                     const bridge_options& options = {},
                     const stream_options& buffers = {});

protected:
    using live_bridge::live_bridge;
};

/// Complex in, complex out.
using clock_bridge_cc = clock_bridge<gr_complex>;
/// Real in, real out.
using clock_bridge_ff = clock_bridge<float>;

} // namespace gr::farrow
