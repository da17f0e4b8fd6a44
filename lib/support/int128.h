// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <type_traits>

namespace gr::farrow {

/// A 128-bit integer in two words, for 32-bit processors and for Microsoft's compiler.
/// It acts as a built-in one does, and wraps. Boost's has a sign and a length to look
/// after, which the inner loops cannot afford.
template <bool Signed>
class two_words
{
public:
    two_words() = default;
    template <class T, class = std::enable_if_t<std::is_integral_v<T>>>
    constexpr two_words(T value)
        : d_low(static_cast<uint64_t>(value)),
          d_high(std::is_signed_v<T> ? sign_of(d_low) : 0)
    {
    }
    template <class T,
              class = std::enable_if_t<std::is_integral_v<T> && !std::is_same_v<T, bool>>>
    constexpr explicit operator T() const
    {
        return static_cast<T>(d_low);
    }

    friend constexpr two_words operator+(two_words a, two_words b)
    {
        const uint64_t low = a.d_low + b.d_low;
        return { a.d_high + b.d_high + (low < a.d_low ? 1 : 0), low };
    }
    friend constexpr two_words operator-(two_words a, two_words b)
    {
        return { a.d_high - b.d_high - (a.d_low < b.d_low ? 1 : 0), a.d_low - b.d_low };
    }
    friend constexpr two_words operator*(two_words a, two_words b)
    {
        return product(a.d_low, b.d_low) +
               two_words{ a.d_high * b.d_low + a.d_low * b.d_high, 0 };
    }
    friend constexpr two_words operator/(two_words a, two_words b)
    {
        const two_words size =
            quotient(a.is_negative() ? -a : a, b.is_negative() ? -b : b);
        return a.is_negative() == b.is_negative() ? size : -size;
    }
    friend constexpr two_words operator%(two_words a, two_words b)
    {
        return a - a / b * b;
    }
    friend constexpr two_words operator&(two_words a, two_words b)
    {
        return { a.d_high & b.d_high, a.d_low & b.d_low };
    }
    friend constexpr two_words operator|(two_words a, two_words b)
    {
        return { a.d_high | b.d_high, a.d_low | b.d_low };
    }
    constexpr two_words operator-() const { return two_words{ 0 } - *this; }

    /// Both take from 0 to 127 bits.
    constexpr two_words operator<<(int bits) const
    {
        if (bits >= 64) {
            return { d_low << (bits - 64), 0 };
        }
        return { d_high << bits | d_low >> 1 >> (63 - bits), d_low << bits };
    }
    constexpr two_words operator>>(int bits) const
    {
        return shifted_down(bits, Signed ? sign_of(d_high) : 0);
    }

    constexpr two_words& operator+=(two_words other) { return *this = *this + other; }
    constexpr two_words& operator-=(two_words other) { return *this = *this - other; }
    constexpr two_words& operator<<=(int bits) { return *this = *this << bits; }

    friend constexpr bool operator==(two_words a, two_words b)
    {
        return a.d_high == b.d_high && a.d_low == b.d_low;
    }
    friend constexpr bool operator<(two_words a, two_words b)
    {
        return a.is_negative() != b.is_negative() ? a.is_negative() : below(a, b);
    }
    friend constexpr bool operator!=(two_words a, two_words b) { return !(a == b); }
    friend constexpr bool operator>(two_words a, two_words b) { return b < a; }
    friend constexpr bool operator<=(two_words a, two_words b) { return !(b < a); }
    friend constexpr bool operator>=(two_words a, two_words b) { return !(a < b); }

private:
    constexpr two_words(uint64_t high, uint64_t low) : d_low(low), d_high(high) {}

    /// All ones if the top bit is set.
    static constexpr uint64_t sign_of(uint64_t word) { return 0 - (word >> 63); }
    constexpr bool is_negative() const { return Signed && d_high >> 63 != 0; }

    // The rest take their numbers as unsigned.

    static constexpr bool below(two_words a, two_words b)
    {
        return a.d_high != b.d_high ? a.d_high < b.d_high : a.d_low < b.d_low;
    }

    constexpr two_words shifted_down(int bits, uint64_t fill) const
    {
        const auto joined = [](uint64_t high, uint64_t low, int by) {
            return low >> by | high << 1 << (63 - by);
        };
        if (bits >= 64) {
            return { fill, joined(fill, d_high, bits - 64) };
        }
        return { joined(fill, d_high, bits), joined(d_high, d_low, bits) };
    }

    static constexpr two_words product(uint64_t a, uint64_t b)
    {
        constexpr uint64_t half = 0xFFFFFFFF;
        const uint64_t low = (a & half) * (b & half);
        const uint64_t cross = (a >> 32) * (b & half) + (low >> 32);
        const uint64_t middle = (a & half) * (b >> 32) + (cross & half);
        return { (a >> 32) * (b >> 32) + (cross >> 32) + (middle >> 32),
                 middle << 32 | (low & half) };
    }

    /// Long division, with a step for each bit of the result.
    static constexpr two_words quotient(two_words rest, two_words divisor)
    {
        int bit = 0;
        for (; bit < 127 && !below(rest.shifted_down(1, 0), divisor); ++bit) {
            divisor <<= 1;
        }
        two_words result = 0;
        for (; bit >= 0; --bit, divisor = divisor.shifted_down(1, 0)) {
            result <<= 1;
            if (!below(rest, divisor)) {
                rest -= divisor;
                result.d_low |= 1;
            }
        }
        return result;
    }

    uint64_t d_low = 0;
    uint64_t d_high = 0;
};

// The compiler's own are faster, where it has them.
#if defined(__SIZEOF_INT128__) && !defined(_MSC_VER)
using int128 = __int128_t;
using uint128 = __uint128_t;
#else
using int128 = two_words<true>;
using uint128 = two_words<false>;
#endif

} // namespace gr::farrow
