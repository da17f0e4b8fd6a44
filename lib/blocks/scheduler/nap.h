// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

#include <boost/thread/thread_only.hpp>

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

/// Calls a source's `work` until it gives something, for up to a quarter of a second.
/// After a call that gives nothing, the scheduler waits until no reader is at work, and a
/// sound card nearly always is.
template <class Work>
int until_output(const Work& work)
{
    const auto end = std::chrono::steady_clock::now() + std::chrono::milliseconds(250);
    int count = 0;
    do {
        count = work();
    } while (count == 0 && std::chrono::steady_clock::now() < end &&
             !boost::this_thread::interruption_requested());
    return count;
}

} // namespace gr::farrow::detail
