// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/pi.h"

#include <complex>
#include <vector>

namespace gr::farrow::design {

/// Of taps that are centred on time zero, at a frequency in cycles per tap.
inline std::complex<double> fir_response(const std::vector<double>& taps, double freq)
{
    const auto step = std::polar(1.0, 2 * pi * freq);
    std::complex<double> sum;
    for (const double tap : taps) {
        sum = sum * step + tap;
    }
    return sum * std::polar(1.0, -pi * freq * static_cast<double>(taps.size() - 1));
}

} // namespace gr::farrow::design
