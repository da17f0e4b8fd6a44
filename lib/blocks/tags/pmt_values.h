// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stream/clock_time.h"

#include <pmt/pmt.h>

#include <optional>
#include <string>

// Reading and writing the PMT values of tags and messages.
namespace gr::farrow::detail {

/// The value of any PMT number that is real.
std::optional<double> real_number(const pmt::pmt_t& value);

/// Of a tuple or a vector.
inline pmt::pmt_t item_of(const pmt::pmt_t& list, size_t i)
{
    return pmt::is_tuple(list) ? pmt::tuple_ref(list, i) : pmt::vector_ref(list, i);
}

/// A number of seconds, or a tuple, vector or pair of whole and fractional ones.
std::optional<clock_time> time_in(const pmt::pmt_t& value);

/// UHD's tuple of whole and fractional seconds, that much later. Nothing if it is not
/// one.
std::optional<pmt::pmt_t> later_time(const pmt::pmt_t& time, double seconds);

/// The start of a value's text, for a warning.
std::string brief(const pmt::pmt_t& value);

} // namespace gr::farrow::detail
