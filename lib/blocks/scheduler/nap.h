// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

#include <chrono>
#include <thread>

// For a block that waits for a clock, and not for its buffers.
namespace gr::farrow::detail {

/// The scheduler would rest a source for 0.25 s after each call that gives nothing.
inline void take_own_naps(gr::block& source) { source.set_blkd_input_timer_value(0); }

/// What work returns when it can do nothing yet. The scheduler would call again at once.
inline int nap(double seconds)
{
    std::this_thread::sleep_for(std::chrono::duration<double>(seconds));
    return 0;
}

} // namespace gr::farrow::detail
