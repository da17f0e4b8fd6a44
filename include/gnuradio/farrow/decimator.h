// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/farrow/any_filter.h>
#include <gnuradio/farrow/live_rate.h>
#include <gnuradio/farrow/rate_options.h>
#include <gnuradio/farrow/stream_options.h>

namespace gr::farrow {

/// Lowers the sample rate by any ratio from 1 down to 1e-6, in the transposed Farrow
/// structure. As a block, it carries tags, commands and bursts through, and sends its
/// tail.
template <class T>
class FARROW_API decimator : public virtual gr::block, public live_rate
{
public:
    /// The pointer that a flowgraph holds.
    using sptr = std::shared_ptr<decimator>;

    /// Makes the block.
    /// \param input_rate the input's sample rate, in Hz or in any one unit
    /// \param output_rate the output's sample rate, in the same unit, and no higher
    /// \param filter a filter_spec to meet, or a poly_filter or cascade to run as given,
    ///     with segments of one output sample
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
using decimator_cc = decimator<gr_complex>;
/// Real in, real out.
using decimator_ff = decimator<float>;

} // namespace gr::farrow
