// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/logger.h>

namespace gr::farrow::detail {

/// Logs the cause and the remedy if so many more buffers would use up Linux's System V
/// segments. GNU Radio itself then says only that the device has no space.
void check_segments(int buffers, gr::logger& log);

} // namespace gr::farrow::detail
