// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

namespace gr::farrow::detail {

/// Lets optional ports come and go between lock() and unlock(), where GNU Radio would
/// keep the block's old ports, and throw or crash. Call it from check_topology.
void follow_port_changes(gr::block& block, gr::logger& log, int inputs, int outputs);

/// unlock() leaves a block that was not in the graph before with the inputs of the last
/// one that it was in. Call this from start().
void drop_stale_inputs(gr::block& block, int inputs);

} // namespace gr::farrow::detail
