// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

namespace gr::farrow::detail {

/// Logs the cause and the remedy if the buffers of so many outputs would use up Linux's
/// System V segments. GNU Radio itself then says only that the device has no space.
void check_segments(gr::block& block, int outputs, gr::logger& log);

} // namespace gr::farrow::detail
