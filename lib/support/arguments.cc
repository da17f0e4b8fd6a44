// SPDX-License-Identifier: GPL-3.0-or-later
#include "support/arguments.h"

#include <array>
#include <charconv>
#include <cmath>
#include <limits>
#include <stdexcept>

namespace gr::farrow {

std::string number_text(double value)
{
    std::array<char, 64> text{};
    const double size = std::abs(value);
    const auto format = size >= 1e-4 && size < 1e15 ? std::chars_format::fixed
                                                    : std::chars_format::general;
    return { text.data(), std::to_chars(text.data(), &text.back(), value, format).ptr };
}

std::string number_text(double value, int digits)
{
    std::array<char, 64> text{};
    return { text.data(), std::to_chars(text.data(), &text.back(), value,
                                        std::chars_format::general, digits)
                              .ptr };
}

void reject(const std::string& name, const std::string& value, const std::string& allowed)
{
    throw std::invalid_argument(name + " is " + value + ", but must be " + allowed);
}

void reject(const std::string& name, double value, const std::string& allowed)
{
    reject(name, number_text(value), allowed);
}

double require_between(const char* name, double value, double low, double high)
{
    if (!(value >= low && value <= high)) {
        reject(name, value, "from " + number_text(low) + " to " + number_text(high));
    }
    return value;
}

double require_whole(const char* name, double value, double low, double high)
{
    if (!(value >= low && value <= high) || value != std::floor(value)) {
        reject(name, value,
               "a whole number from " + number_text(low) + " to " + number_text(high));
    }
    return value;
}

double require_positive(const char* name, double value)
{
    if (!(value > 0) || std::isinf(value)) {
        reject(name, value, "a finite number above 0");
    }
    return value;
}

void require_finite(const std::string& name, const std::vector<double>& values)
{
    if (values.empty()) {
        reject(name, "empty", "at least one number");
    }
    for (size_t i = 0; i < values.size(); ++i) {
        if (!(std::abs(values[i]) <= std::numeric_limits<float>::max())) {
            reject(name + "[" + std::to_string(i) + "]", values[i],
                   "finite in single precision");
        }
    }
}

} // namespace gr::farrow
