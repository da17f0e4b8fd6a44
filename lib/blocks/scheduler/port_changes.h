// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

namespace gr::farrow::detail {

/// Lets optional ports come and go between lock() and unlock(), where GNU Radio would
/// keep the block's old ports, and throw or crash. Call it from check_topology.
void follow_port_changes(gr::block& block, gr::logger& log, int inputs, int outputs);

} // namespace gr::farrow::detail
