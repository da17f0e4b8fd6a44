// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stream/one_warning.h"

namespace gr::farrow::detail {

/// Warns of a centre that looks like a radio frequency typed for an offset.
/// \param rate  the higher one, since the band must lie in that side's signal
/// \param is_real  whether that signal is
/// \param channel  its index, in a bank
void watch_offset(one_warning& warning,
                  double center_freq,
                  double rate,
                  bool is_real,
                  std::optional<size_t> channel = std::nullopt,
                  const char* list = "channels");

} // namespace gr::farrow::detail
