// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "simd/loops.h"

#include <cmath>
#include <cstdint>
#include <cstring>

namespace gr::farrow::detail {

/// A signed number with 128 fraction bits. With 64, a step of 10^-6 would be too coarse
/// to tell whether a count is within 2^-50 of a whole number.
struct fixed {
    using wide = simd::position;

    int64_t whole = 0; ///< the floor
    wide fraction = 0;

    /// `value` is not negative.
    static fixed of(double value)
    {
        uint64_t bits = 0;
        std::memcpy(&bits, &value, sizeof(bits));
        const wide digits = (bits & ((uint64_t{ 1 } << 52) - 1)) | uint64_t{ 1 } << 52;
        const int shift = static_cast<int>(bits >> 52 & 0x7FF) - 1075 + 128;
        return { static_cast<int64_t>(value), shift >= 128 || shift <= -53 ? 0
                                              : shift >= 0 ? digits << shift
                                                           : digits >> -shift };
    }

    /// From a position, whose whole part may be negative.
    static fixed at(simd::position value)
    {
        return { static_cast<int64_t>(value >> 64), value << 64 };
    }

    /// The quotient of two positive numbers within a factor of 2^32, to the last bit.
    static fixed quotient(double above, double below)
    {
        int up = 0;
        int down = 0;
        wide rest = static_cast<uint64_t>(std::frexp(above, &up) * 0x1p53);
        wide divisor = static_cast<uint64_t>(std::frexp(below, &down) * 0x1p53);
        (up > down ? rest : divisor) <<= std::abs(up - down);
        fixed result{ static_cast<int64_t>(rest / divisor) };
        for (int digit = 0; digit < 4; ++digit) {
            rest = rest % divisor << 32;
            result.fraction = result.fraction << 32 | rest / divisor;
        }
        return result;
    }

    /// The same for a dividend of any sign, which may be as small as it likes.
    static fixed signed_quotient(double above, double below)
    {
        const double size = std::abs(above);
        const fixed result =
            size / below > 1e-9 ? quotient(size, below) : of(size / below);
        return above < 0 ? fixed{} - result : result;
    }

    double value() const
    {
        if (whole < 0) { // or a small negative number would lose its digits
            return -(fixed{} - *this).value();
        }
        return static_cast<double>(whole) +
               static_cast<double>(static_cast<int64_t>(fraction >> 65)) * 0x1p-63 +
               static_cast<double>(static_cast<int64_t>(low_bits(fraction >> 1) >> 1)) *
                   0x1p-126;
    }

    int64_t ceil() const { return whole + (fraction != 0 ? 1 : 0); }

    /// This less `origin`, which is no greater, as the inner loops take it.
    simd::position from(int64_t origin) const
    {
        return wide(whole - origin) << 64 | fraction >> 64;
    }

    /// Rounded down to that many fraction bits.
    fixed truncated(int bits) const
    {
        return { whole, fraction >> (128 - bits) << (128 - bits) };
    }

    /// This times 2^octaves, for |octaves| under 32.
    fixed scaled(int octaves) const
    {
        if (octaves >= 0) {
            return octaves == 0 ? *this : *this * (int64_t{ 1 } << octaves);
        }
        return { whole >> -octaves,
                 wide(whole) << (128 + octaves) | fraction >> -octaves };
    }

    fixed operator+(const fixed& other) const
    {
        const wide sum = fraction + other.fraction;
        return { whole + other.whole + (sum < fraction ? 1 : 0), sum };
    }

    fixed operator-(const fixed& other) const
    {
        return { whole - other.whole - (fraction < other.fraction ? 1 : 0),
                 fraction - other.fraction };
    }

    fixed operator*(int64_t count) const
    {
        if (count == 1 || count == 0) { // as nearly every one is while a ratio port moves
            return count == 1 ? *this : fixed{};
        }
        if (count < 0) {
            return fixed{} - *this * -count;
        }
        const auto times = static_cast<uint64_t>(count);
        const wide low = wide(low_bits(fraction)) * times;
        const wide high = (fraction >> 64) * times + (low >> 64);
        return { whole * count + static_cast<int64_t>(high >> 64),
                 high << 64 | low_bits(low) };
    }

    /// This times part / 2^64, to 64 fraction bits. It is not negative.
    fixed times_fraction(uint64_t part) const
    {
        const wide high = wide(static_cast<uint64_t>(whole)) * part;
        return fixed{ static_cast<int64_t>(high >> 64), high << 64 } +
               fixed{ 0, (fraction >> 64) * part };
    }

    bool operator==(const fixed& other) const
    {
        return whole == other.whole && fraction == other.fraction;
    }

    bool operator<(const fixed& other) const
    {
        return whole != other.whole ? whole < other.whole : fraction < other.fraction;
    }

private:
    static uint64_t low_bits(wide bits) { return static_cast<uint64_t>(bits); }
};

} // namespace gr::farrow::detail
