// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/farrow/live_tuners.h>
#include <gnuradio/farrow/stream_options.h>

namespace gr::farrow {

/// The kernel of <gnuradio/farrow/kernel/tuner_bank.h> as a block, with a port for each
/// channel, tags, commands, bursts and the tail.
template <class In>
class FARROW_API tuner_bank : public virtual gr::block, public live_tuners
{
public:
    using sptr = std::shared_ptr<tuner_bank>;

    /// Those of other blocks, with a batch_time of 0.01.
    static stream_options usual_stream_options();

    /// \throws std::invalid_argument naming the argument or the channel that is bad
    static sptr make(double input_rate,
                     const std::vector<channel>& channels,
                     double attenuation_db = 80,
                     double ripple_db = 0.1,
                     const tuner_options& options = {},
                     const stream_options& tags = usual_stream_options());

protected:
    using live_tuners::live_tuners;
};

using tuner_bank_cc = tuner_bank<gr_complex>;
using tuner_bank_fc = tuner_bank<float>;

} // namespace gr::farrow
