// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/farrow/live_combiner.h>
#include <gnuradio/farrow/stream_options.h>

namespace gr::farrow {

/// Puts carriers of any centre, rate and width into one wide signal. A real output is the
/// real part of that. As a block, it has a port for each carrier, places bursts by their
/// tx_time, carries tags and commands through, and sends its tail.
template <class Out>
class FARROW_API combiner : public virtual gr::block, public live_combiner
{
public:
    /// The pointer that a flowgraph holds.
    using sptr = std::shared_ptr<combiner>;

    /// Makes the block.
    /// \param output_rate the wide signal's sample rate
    /// \param carriers from 1 to 4096 of them, each with its own centre, rate and width
    /// \param attenuation_db how far down every image, alias and spur is, from 20 to 130
    /// \param ripple_db how much the passband's gain may vary, peak to peak, from 0.001
    ///     to 3
    /// \param options the settings that most uses leave alone
    /// \param tags how it treats tags, bursts and buffers. Its sample_rate is the first carrier's
    /// \throws std::invalid_argument naming the argument that is bad
    static sptr make(double output_rate,
                     const std::vector<carrier>& carriers,
                     double attenuation_db = 80,
                     double ripple_db = 0.1,
                     const combiner_options& options = {},
                     const stream_options& tags = {});

protected:
    using live_combiner::live_combiner;
};

/// Complex in, complex out.
using combiner_cc = combiner<gr_complex>;
/// Complex in, real out.
using combiner_cf = combiner<float>;

} // namespace gr::farrow
