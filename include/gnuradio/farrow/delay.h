// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/farrow/any_filter.h>
#include <gnuradio/farrow/live_delay.h>
#include <gnuradio/farrow/stream_options.h>

namespace gr::farrow {

/// Delays a signal by any real number of samples, of either sign: y[k] = x(k - delay). As
/// a block, it carries tags, commands and bursts through, and sends its tail. An optional
/// second input, of floats, gives the delay of each output.
template <class T>
class FARROW_API fractional_delay : public virtual gr::block, public live_delay
{
public:
    /// The pointer that a flowgraph holds.
    using sptr = std::shared_ptr<fractional_delay>;

    /// Makes the block.
    /// \param delay in samples, from -max_delay to max_delay
    /// \param max_delay how far the delay may go either way, up to 1e7. It costs memory,
    ///     and no latency
    /// \param filter a filter_spec to meet, with edges as fractions of the sample rate,
    ///     or a filter to run as given, with segments of one sample
    /// \param options the settings that most uses leave alone
    /// \param tags how it treats tags, bursts and buffers
    /// \throws std::invalid_argument naming the argument that is bad
    static sptr make(double delay,
                     double max_delay,
                     const any_filter& filter = filter_spec(),
                     const delay_options& options = {},
                     const stream_options& tags = {});

protected:
    using live_delay::live_delay;
};

/// Complex in, complex out.
using delay_cc = fractional_delay<gr_complex>;
/// Real in, real out.
using delay_ff = fractional_delay<float>;

} // namespace gr::farrow
