// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/api.h>

#include <string>
#include <vector>

namespace gr::farrow {

/// How the distance to a satellite changes, for `set_doppler`.
struct doppler_table {
    /// In seconds, rising.
    std::vector<double> times;
    /// At each of those, in m/s, and positive while it recedes.
    std::vector<double> range_rates;
};

/// Reads a text file with a time and a range rate on each line. A time is in seconds, or
/// is a UTC date such as 2024-05-31T12:00:00Z, which gives Unix time. In Python it
/// returns the two columns.
/// \param path the file
/// \throws std::invalid_argument naming the file and the line, if it cannot be read
FARROW_API doppler_table read_doppler(const std::string& path);

} // namespace gr::farrow
