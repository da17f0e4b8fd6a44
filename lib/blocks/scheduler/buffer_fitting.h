// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

namespace gr::farrow::detail {

/// Fits the buffers of all the graph that one of our blocks is connected to, once for
/// each start. Call it from start(), before using any of them.
///
/// It enlarges those that are too small where paths part to meet again, or logs why it
/// cannot. It meters those that would give another block larger calls than it is used to,
/// and those that were sized on a guess at the rate.
void fit_buffers(gr::block& block, gr::logger& log);

} // namespace gr::farrow::detail
