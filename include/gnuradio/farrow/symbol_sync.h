// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/farrow/live_sync.h>
#include <gnuradio/farrow/stream_options.h>

namespace gr::farrow {

/// kernel::symbol_sync as a block, with tags, commands, bursts and the tail. Optional
/// outputs 1 to 3 are the members of kernel::symbol_details. It acts on time_est and
/// clock_est tags, and adds a farrow_lock tag when it gains or loses lock.
template <class T>
class FARROW_API symbol_sync : public virtual gr::block, public live_sync
{
public:
    using sptr = std::shared_ptr<symbol_sync>;

    /// \throws std::invalid_argument naming the argument that is bad
    static sptr make(double samples_per_symbol,
                     double loop_bw = 0.01,
                     double rolloff = 0.35,
                     const sync_options& options = {},
                     const stream_options& tags = {});

protected:
    using live_sync::live_sync;
};

using symbol_sync_cc = symbol_sync<gr_complex>;
using symbol_sync_ff = symbol_sync<float>;

} // namespace gr::farrow
