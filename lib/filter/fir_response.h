// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/pi.h"

#include <algorithm>
#include <array>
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

/// The same for real or complex taps, at frequencies in cycles for every `rate` taps.
template <class Tap>
std::vector<std::complex<double>>
fir_response(const std::vector<Tap>& taps, const std::vector<double>& freq, double rate)
{
    // A few at once, in parts, which the compiler turns into vectors.
    constexpr size_t lanes = 16;
    std::vector<std::complex<double>> gains(freq.size());
    for (size_t first = 0; first < freq.size(); first += lanes) {
        const size_t count = std::min(lanes, freq.size() - first);
        std::array<double, lanes> cosine{};
        std::array<double, lanes> sine{};
        for (size_t i = 0; i < count; ++i) {
            cosine[i] = std::cos(2 * pi * freq[first + i] / rate);
            sine[i] = std::sin(2 * pi * freq[first + i] / rate);
        }
        std::array<double, lanes> real{};
        std::array<double, lanes> imag{};
        for (const Tap& tap : taps) {
            for (size_t i = 0; i < lanes; ++i) {
                const double turned = real[i] * cosine[i] - imag[i] * sine[i];
                imag[i] = real[i] * sine[i] + imag[i] * cosine[i] + std::imag(tap);
                real[i] = turned + std::real(tap);
            }
        }
        for (size_t i = 0; i < count; ++i) {
            const double late =
                freq[first + i] / rate * static_cast<double>(taps.size() - 1);
            gains[first + i] =
                std::complex(real[i], imag[i]) * std::polar(1.0, -pi * late);
        }
    }
    return gains;
}

} // namespace gr::farrow::design
