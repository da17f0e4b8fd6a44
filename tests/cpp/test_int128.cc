// SPDX-License-Identifier: GPL-3.0-or-later
// The 128-bit integers of 32-bit systems, against Boost's integers of any size.
#include "support/int128.h"

#include <boost/multiprecision/cpp_int.hpp>
#include <boost/test/unit_test.hpp>

#include <random>

namespace {

using unlimited =
    boost::multiprecision::number<boost::multiprecision::cpp_int::backend_type,
                                  boost::multiprecision::et_off>;

template <bool Signed>
unlimited wrapped(const unlimited& value)
{
    const unlimited range = unlimited(1) << 128;
    const unlimited rest = (value % range + range) % range;
    return Signed && rest >= range / 2 ? rest - range : rest;
}

template <bool Signed>
unlimited exactly(gr::farrow::two_words<Signed> value)
{
    return wrapped<Signed>((unlimited(static_cast<uint64_t>(value >> 64)) << 64) +
                           static_cast<uint64_t>(value));
}

template <bool Signed>
void check_two_words()
{
    using number = gr::farrow::two_words<Signed>;
    std::mt19937_64 bits(1);
    // Runs of zeros and of ones are where carries go wrong.
    const auto word = [&] {
        const uint64_t digits = bits() % 4 == 0 ? 0 : bits();
        const uint64_t shorter = digits >> bits() % 64;
        return bits() % 2 == 0 ? shorter : ~shorter;
    };
    const auto draw = [&] {
        const uint64_t high = word();
        const uint64_t low = word();
        return std::pair(number(high) << 64 | low,
                         wrapped<Signed>((unlimited(high) << 64) + low));
    };
    for (int round = 0; round < 2000; ++round) {
        const auto [a, x] = draw();
        const auto [b, y] = draw();
        const int shift = round % 128;
        const unlimited power = unlimited(1) << shift;
        BOOST_REQUIRE_EQUAL(exactly(a + b), wrapped<Signed>(x + y));
        BOOST_REQUIRE_EQUAL(exactly(a - b), wrapped<Signed>(x - y));
        BOOST_REQUIRE_EQUAL(exactly(a * b), wrapped<Signed>(x * y));
        BOOST_REQUIRE_EQUAL(exactly(a & b),
                            wrapped<Signed>(wrapped<false>(x) & wrapped<false>(y)));
        BOOST_REQUIRE_EQUAL(exactly(a << shift), wrapped<Signed>(x * power));
        BOOST_REQUIRE_EQUAL(exactly(a >> shift), (x - wrapped<false>(x) % power) / power);
        BOOST_REQUIRE_EQUAL(a < b, x < y);
        BOOST_REQUIRE_EQUAL(a == b, x == y);
        if (y != 0) {
            BOOST_REQUIRE_EQUAL(exactly(a / b), wrapped<Signed>(x / y));
            BOOST_REQUIRE_EQUAL(exactly(a % b), x % y);
        }
        BOOST_REQUIRE_EQUAL(exactly(number(-round)), wrapped<Signed>(-round));
    }
}

} // namespace

BOOST_AUTO_TEST_CASE(two_words_do_the_sums_of_a_128_bit_integer)
{
    check_two_words<false>();
    check_two_words<true>();
}
