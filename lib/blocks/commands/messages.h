// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stream/command.h"

#include <pmt/pmt.h>

// From the PMT of a message or a tag to a command.
namespace gr::farrow::detail {

/// Reads a dict or a (key . value) pair.
/// \throws std::invalid_argument if it is neither, or a value is no number
void read_command(const pmt::pmt_t& message, command& values);

/// The same for the port `freq`, which also takes what GNU Radio's tuners do: a pair with
/// any key and a real number, and a dict with `freq` among keys that are not `known`.
void read_freq_message(const pmt::pmt_t& message, const command& known, command& values);

} // namespace gr::farrow::detail
