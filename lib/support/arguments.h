// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <string>
#include <vector>

namespace gr::farrow {

/// The shortest decimal text that reads back as `value`.
std::string number_text(double value);
/// The same, rounded to that many significant digits.
std::string number_text(double value, int digits);

/// Throws std::invalid_argument: "<name> is <value>, but must be <allowed>".
[[noreturn]] void
reject(const std::string& name, const std::string& value, const std::string& allowed);
[[noreturn]] void
reject(const std::string& name, double value, const std::string& allowed);

// These return the value, refuse NaN, and allocate only to throw.
double require_between(const char* name, double value, double low, double high);
double require_whole(const char* name, double value, double low, double high);
double require_positive(const char* name, double value);

/// Taps: at least one, and each finite in single precision.
void require_finite(const std::string& name, const std::vector<double>& values);

} // namespace gr::farrow
