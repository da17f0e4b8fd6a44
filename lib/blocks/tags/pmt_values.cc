// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/tags/pmt_values.h"

#include <cmath>

namespace gr::farrow::detail {

std::optional<double> real_number(const pmt::pmt_t& value)
{
    if (pmt::is_uint64(value)) {
        return static_cast<double>(pmt::to_uint64(value));
    }
    if (pmt::is_integer(value) || pmt::is_real(value)) {
        return pmt::to_double(value);
    }
    if (pmt::is_complex(value) && pmt::to_complex(value).imag() == 0) {
        return pmt::to_complex(value).real();
    }
    return std::nullopt;
}

std::optional<clock_time> time_in(const pmt::pmt_t& value)
{
    std::optional<double> whole = real_number(value);
    std::optional<double> rest = 0;
    if (pmt::is_pair(value)) {
        whole = real_number(pmt::car(value));
        rest = real_number(pmt::cdr(value));
    } else if ((pmt::is_tuple(value) || pmt::is_vector(value)) &&
               pmt::length(value) == 2) {
        whole = real_number(item_of(value, 0));
        rest = real_number(item_of(value, 1));
    }
    if (!whole || !rest || !(std::abs(*whole) + std::abs(*rest) < 1e15)) {
        return std::nullopt;
    }
    return clock_time::of(*whole) + *rest;
}

std::optional<pmt::pmt_t> later_time(const pmt::pmt_t& time, double seconds)
{
    if (!pmt::is_tuple(time) || pmt::length(time) != 2) {
        return std::nullopt;
    }
    const pmt::pmt_t whole = pmt::tuple_ref(time, 0);
    const auto given = real_number(pmt::tuple_ref(time, 1));
    const bool counts =
        pmt::is_uint64(whole) || (pmt::is_integer(whole) && pmt::to_long(whole) >= 0);
    if (!counts || !given || !(std::abs(*given + seconds) < 1e15)) {
        return std::nullopt;
    }
    double fraction = *given + seconds;
    auto carry = static_cast<int64_t>(std::floor(fraction));
    if (fraction - static_cast<double>(carry) >= 1) { // a tiny negative number rounds so
        fraction = static_cast<double>(++carry);
    }
    // Whole seconds are unsigned, so a time before zero keeps a negative fraction.
    const uint64_t count = pmt::to_uint64(whole);
    if (carry < 0 && static_cast<uint64_t>(-carry) > count) {
        carry = -static_cast<int64_t>(count);
    }
    const uint64_t sum = count + static_cast<uint64_t>(carry);
    return pmt::make_tuple(pmt::is_uint64(whole) ? pmt::from_uint64(sum)
                                                 : pmt::from_long(static_cast<long>(sum)),
                           pmt::from_double(fraction - static_cast<double>(carry)));
}

std::string brief(const pmt::pmt_t& value)
{
    constexpr size_t longest = 60;
    if (pmt::is_uniform_vector(value)) {
        return "a vector";
    }
    const std::string text = pmt::write_string(value);
    return text.size() > longest ? text.substr(0, longest) + "..." : text;
}

} // namespace gr::farrow::detail
