// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/farrow/live_sync.h>
#include <gnuradio/farrow/stream_options.h>

namespace gr::farrow {

/// Recovers the symbol clock, and gives the matched filter's output at each symbol. As a
/// block, it carries tags, commands and bursts through, and sends its tail.
///
/// Its optional outputs are: 1, how late the strobe is, in symbols; 2, the clock's
/// period; and 3, the time in the input, as a double. It acts on time_est and clock_est
/// tags, and adds a farrow_lock tag when it gains or loses lock.
template <class T>
class FARROW_API symbol_sync : public virtual gr::block, public live_sync
{
public:
    /// The pointer that a flowgraph holds.
    using sptr = std::shared_ptr<symbol_sync>;

    /// Makes the block.
    /// \param samples_per_symbol the sample rate over the symbol rate: any real number
    ///     from 1.1 to 8192
    /// \param loop_bw the loop's noise bandwidth times the symbol period, from 0, which
    ///     holds the clock, to 0.2. If unset, 0.01, or what suits the modulation
    /// \param rolloff of the root-raised-cosine matched filter, from 0.02 to 1. With 0
    ///     the input has been filtered already, and is only interpolated. If unset,
    ///     0.35
    /// \param options the detector, the pulse and the rest
    /// \param tags how it treats tags, bursts and buffers
    /// \throws std::invalid_argument naming the argument that is bad
    static sptr make(double samples_per_symbol,
                     std::optional<double> loop_bw = std::nullopt,
                     std::optional<double> rolloff = std::nullopt,
                     const sync_options& options = {},
                     const stream_options& tags = {});

protected:
    using live_sync::live_sync;
};

/// Complex in, complex out.
using symbol_sync_cc = symbol_sync<gr_complex>;
/// Real in, real out.
using symbol_sync_ff = symbol_sync<float>;

} // namespace gr::farrow
