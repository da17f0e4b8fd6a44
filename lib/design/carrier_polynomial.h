// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace gr::farrow::design {

/// How to fit a carrier.
struct carrier_goal {
    std::optional<int> degree; ///< or else the lowest that keeps the attenuation
    bool taylor;
    double attenuation_db;

    /// \throws std::invalid_argument, naming the arguments with `prefix` before them
    static carrier_goal checked(const std::string& prefix,
                                std::optional<int> degree,
                                const std::string& fit,
                                double attenuation_db);
};

/// The carrier exp(j pi cycles s) across one segment, -1 <= s <= 1, in rising powers of
/// s. The even powers are its real part, and the odd ones its imaginary part.
/// \throws std::invalid_argument where those powers would cancel too badly
std::vector<double> carrier_polynomial(double cycles, const carrier_goal& goal);

} // namespace gr::farrow::design
