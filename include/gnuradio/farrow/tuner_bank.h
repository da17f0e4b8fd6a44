// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/farrow/live_tuners.h>
#include <gnuradio/farrow/stream_options.h>

namespace gr::farrow {

/// Takes channels of any centre, rate and width out of a wide signal, each to 0 Hz. As a
/// block, it carries tags, commands and bursts through, and sends its tail. Each channel
/// has a port.
template <class In>
class FARROW_API tuner_bank : public virtual gr::block, public live_tuners
{
public:
    /// The pointer that a flowgraph holds.
    using sptr = std::shared_ptr<tuner_bank>;

    /// Those of other blocks, with a batch_time of 0.01.
    static stream_options usual_stream_options();

    /// Makes the block.
    /// \param input_rate the wide signal's sample rate
    /// \param channels from 1 to 4096 of them, each with its own centre, rate and width
    /// \param attenuation_db how far down every image, alias and spur is, from 20 to 130
    /// \param ripple_db how much the passband's gain may vary, peak to peak, from 0.001
    ///     to 3
    /// \param options the structure and the format
    /// \param tags how it treats tags, bursts and buffers
    /// \throws std::invalid_argument naming the argument that is bad
    static sptr make(double input_rate,
                     const std::vector<channel>& channels,
                     double attenuation_db = 80,
                     double ripple_db = 0.1,
                     const tuner_options& options = {},
                     const stream_options& tags = usual_stream_options());

protected:
    using live_tuners::live_tuners;
};

/// Complex in, complex out.
using tuner_bank_cc = tuner_bank<gr_complex>;
/// Real in, complex out.
using tuner_bank_fc = tuner_bank<float>;

} // namespace gr::farrow
