// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/messages.h"

#include "support/arguments.h"

#include <algorithm>
#include <cmath>

namespace gr::farrow::detail {

namespace {

template <class T>
std::vector<pmt::pmt_t> as_numbers(const std::vector<T>& values)
{
    std::vector<pmt::pmt_t> items(values.size());
    std::transform(values.begin(), values.end(), items.begin(),
                   [](T value) { return pmt::from_double(static_cast<double>(value)); });
    return items;
}

/// The items of a tuple or vector that is not empty.
std::optional<std::vector<pmt::pmt_t>> items_of(const pmt::pmt_t& value)
{
    std::vector<pmt::pmt_t> items;
    if (pmt::is_tuple(value) || pmt::is_vector(value)) {
        for (size_t i = 0; i < pmt::length(value); ++i) {
            items.push_back(pmt::is_tuple(value) ? pmt::tuple_ref(value, i)
                                                 : pmt::vector_ref(value, i));
        }
    } else if (pmt::is_s32vector(value)) {
        items = as_numbers(pmt::s32vector_elements(value));
    } else if (pmt::is_s64vector(value)) {
        items = as_numbers(pmt::s64vector_elements(value));
    }
    return items.empty() ? std::nullopt : std::optional(items);
}

} // namespace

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

command read_command(const pmt::pmt_t& message)
{
    const auto is_entry = [](const pmt::pmt_t& item) {
        return pmt::is_pair(item) && pmt::is_symbol(pmt::car(item));
    };
    command values;
    const auto add = [&](const pmt::pmt_t& entry) {
        const std::string name = pmt::symbol_to_string(pmt::car(entry));
        const auto items = items_of(pmt::cdr(entry));
        for (const auto& item : items.value_or(std::vector{ pmt::cdr(entry) })) {
            const auto number = real_number(item);
            if (!number) {
                reject(name, brief(pmt::cdr(entry)), "a real number, or a list of them");
            }
            values.emplace_back(items ? name + "[]" : name, *number);
        }
    };
    if (is_entry(message)) {
        add(message);
        return values;
    }
    // A dict is a list of such pairs, and passes for a pair itself.
    pmt::pmt_t rest = message;
    for (; pmt::is_pair(rest) && is_entry(pmt::car(rest)); rest = pmt::cdr(rest)) {
        add(pmt::car(rest));
    }
    if (!pmt::is_null(rest)) {
        reject("it", brief(message),
               "a dict or a (key . value) pair, with symbols for keys");
    }
    return values;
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
