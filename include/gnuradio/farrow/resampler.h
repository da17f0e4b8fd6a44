// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/farrow/any_filter.h>
#include <gnuradio/farrow/live_rate.h>
#include <gnuradio/farrow/rate_options.h>
#include <gnuradio/farrow/stream_options.h>

namespace gr::farrow {

/// Changes the sample rate by any ratio from 1e-6 to 1e6, with no delay. Given a
/// filter_spec, it plans the fastest chain of filters that meets it. As a block, it
/// carries tags, commands and bursts through, and sends its tail.
template <class T>
class FARROW_API resampler : public virtual gr::block, public live_rate
{
public:
    /// The pointer that a flowgraph holds.
    using sptr = std::shared_ptr<resampler>;

    /// Makes the block.
    /// \param input_rate the input's sample rate, in Hz or in any one unit
    /// \param output_rate the output's sample rate, in the same unit
    /// \param filter a filter_spec to meet, or a poly_filter or cascade to run as given,
    ///     with segments of one input sample
    /// \param options the settings that most uses leave alone
    /// \param tags how it treats tags, bursts and buffers
    /// \throws std::invalid_argument naming the argument that is bad
    static sptr make(double input_rate,
                     double output_rate,
                     const any_filter& filter = filter_spec(),
                     const rate_options& options = {},
                     const stream_options& tags = {});

protected:
    using live_rate::live_rate;
};

/// Complex in, complex out.
using resampler_cc = resampler<gr_complex>;
/// Real in, real out.
using resampler_ff = resampler<float>;

} // namespace gr::farrow
