// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/mixing/oscillator.h"

#include "support/pi.h"

#include <array>
#include <cstring>

namespace gr::farrow::detail {

namespace {

constexpr phase_word quarter = phase_word{ 1 } << 62;

// One table for each of a phase's top three bytes.
const auto byte_phasors = [] {
    std::array<std::array<std::complex<double>, 256>, 3> tables;
    for (int byte = 0; byte < 3; ++byte) {
        for (int value = 0; value < 256; ++value) {
            tables[byte][value] =
                std::polar(1.0, 2 * pi * std::ldexp(value, -8 * (byte + 1)));
        }
    }
    return tables;
}();

/// A complex sample, that many quarter cycles on.
inline void rotate(const float* x, unsigned quarters, float* y)
{
    const float real = x[quarters % 2];
    const float imaginary = x[1 - quarters % 2];
    y[0] = (quarters + 1) % 4 < 2 ? real : -real;
    y[1] = quarters % 4 < 2 ? imaginary : -imaginary;
}

/// At a multiple of a quarter of the rate, a carrier only swaps parts and flips signs.
template <unsigned Step>
void mix_by_quarters(const float* x, unsigned quarters, size_t count, float* y)
{
    size_t i = 0;
    const auto one_by_one = [&](const auto& more) {
        for (; i < count && more(); ++i, quarters += Step) {
            rotate(x + 2 * i, quarters, y + 2 * i);
        }
    };
    one_by_one([&] { return quarters % 4 != 0; });
    for (; i + 4 <= count; i += 4) {
        std::array<float, 8> four;
        std::memcpy(four.data(), x + 2 * i, sizeof(four));
        for (unsigned k = 0; k < 4; ++k) {
            rotate(&four[2 * k], k * Step, y + 2 * (i + k));
        }
    }
    one_by_one([] { return true; });
}

} // namespace

phase_word phase_word_of(double cycles)
{
    const double part = std::abs(cycles) < 1 ? cycles : cycles - std::floor(cycles);
    return static_cast<phase_word>(static_cast<int64_t>(part * 0x1p62)) << 2;
}

std::complex<double> phasor(phase_word phase)
{
    const double rest =
        static_cast<double>(static_cast<int64_t>(phase & 0xFF'FFFF'FFFF)) *
        (2 * pi * 0x1p-64);
    return byte_phasors[0][phase >> 56] * byte_phasors[1][phase >> 48 & 255] *
           (byte_phasors[2][phase >> 40 & 255] * std::complex(1 - rest * rest / 2, rest));
}

void oscillator::mix(
    const float* x, phase_word phase, phase_word step, size_t count, float* y)
{
    if (step == 0 && phase == 0) {
        std::memmove(y, x, 2 * count * sizeof(float));
        return;
    }
    if (step != 0 && step % quarter == 0 &&
        phase % (step == 2 * quarter ? step : quarter) == 0) {
        constexpr std::array by_step{ mix_by_quarters<1>, mix_by_quarters<2>,
                                      mix_by_quarters<3> };
        by_step[step / quarter - 1](x, phase / quarter, count, y);
        return;
    }
    if (step != d_step) {
        d_step = step;
        d_made = 0;
    }
    for (; d_made < count; ++d_made) {
        d_wave[d_made] = phasor(step * d_made);
    }
    d_loops.mix(x, reinterpret_cast<const float*>(d_wave.data()),
                std::complex<float>(phasor(phase)), count, y);
}

/// The step is new in each call, so its tone is made from two short tables.
void oscillator::sweep(const float* x,
                       phase_word phase,
                       phase_word step,
                       double bend,
                       size_t count,
                       float* y)
{
    constexpr double same_phase = 1e-9; // cycles, which floats cannot show
    if (std::abs(bend - d_bend) * longest * longest > same_phase) {
        d_bend = bend;
        d_bent = 0;
    }
    for (; d_bent < count; ++d_bent) {
        d_chirp[d_bent] =
            phasor(phase_word_of(d_bend * static_cast<double>(d_bent * d_bent)));
    }
    constexpr size_t part = 32;
    std::array<std::complex<float>, part + simd::padding> tone;
    for (size_t i = 0; i < std::min(count, part); ++i) {
        tone[i] = phasor(step * i);
    }
    const auto floats = [](auto& sample) { return reinterpret_cast<float*>(&sample); };
    for (size_t i = 0; i < count; i += part) {
        d_loops.mix(floats(d_chirp[i]), floats(tone[0]),
                    std::complex<float>(phasor(step * i)), std::min(count - i, part),
                    floats(d_wave[i]));
    }
    d_made = 0;
    d_loops.mix(x, floats(d_wave[0]), std::complex<float>(phasor(phase)), count, y);
}

} // namespace gr::farrow::detail
