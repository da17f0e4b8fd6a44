// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

namespace gr::farrow::detail {

/// Runs a call of work. An exception, as for want of memory, would end the block's thread
/// without ending the block, and wait() would hang.
template <class Work>
int guarded(gr::logger& log, const Work& work)
{
    try {
        return work();
    } catch (const std::exception& error) {
        log.error("stopped: {}", error.what());
        return gr::block::WORK_DONE;
    }
}

} // namespace gr::farrow::detail
