// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <pmt/pmt.h>

#include <optional>
#include <string>

// Reading and writing the PMT values of tags and messages.
namespace gr::farrow::detail {

/// The value of any PMT number that is real.
std::optional<double> real_number(const pmt::pmt_t& value);

/// UHD's tuple of whole and fractional seconds, that much later. Nothing if it is not
/// one.
std::optional<pmt::pmt_t> later_time(const pmt::pmt_t& time, double seconds);

/// The start of a value's text, for a warning.
std::string brief(const pmt::pmt_t& value);

} // namespace gr::farrow::detail
