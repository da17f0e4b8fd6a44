// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stream/command.h"

#include <pmt/pmt.h>

#include <optional>

// Reading and writing the PMT values of tags and messages.
namespace gr::farrow::detail {

/// The value of any PMT number that is real.
std::optional<double> real_number(const pmt::pmt_t& value);

/// Reads a dict or a (key . value) pair.
/// \throws std::invalid_argument if it is neither, or a value is no number
void read_command(const pmt::pmt_t& message, command& values);

/// The same for the port `freq`, which also takes what GNU Radio's tuners do: a pair with
/// any key and a real number, and a dict with `freq` among keys that are not `known`.
void read_freq_message(const pmt::pmt_t& message, const command& known, command& values);

/// UHD's tuple of whole and fractional seconds, that much later. Nothing if it is not
/// one.
std::optional<pmt::pmt_t> later_time(const pmt::pmt_t& time, double seconds);

/// The start of a value's text, for a warning.
std::string brief(const pmt::pmt_t& value);

} // namespace gr::farrow::detail
