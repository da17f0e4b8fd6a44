// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/logger.h>

#include <string>

// Which releases of GNU Radio each of our uses of its internals is known to work on.
namespace gr::farrow::detail {

/// Something that we do to the scheduler, and that its interface does not promise.
enum class internal { false_rate, buffer_swap, port_swap, batches, extra_room };

/// As "3.10.5": that of the running library, or `FARROW_GNURADIO_RELEASE`.
std::string gnuradio_release();

bool is_known_here(internal use);

/// The same, but where it is not, this says what is lost and what to do. It says so once
/// in a process, since a flowgraph may have a hundred of our blocks.
bool may_use(internal use, gr::logger& log);

} // namespace gr::farrow::detail
