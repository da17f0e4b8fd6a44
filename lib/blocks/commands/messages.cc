// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/commands/messages.h"

#include "blocks/tags/pmt_values.h"
#include "support/arguments.h"

#include <algorithm>

namespace gr::farrow::detail {

namespace {

bool is_entry(const pmt::pmt_t& item)
{
    return pmt::is_pair(item) && pmt::is_symbol(pmt::car(item));
}

template <class T>
void add_all(const T* (*elements)(pmt::pmt_t, size_t&),
             const pmt::pmt_t& vector,
             command& to)
{
    size_t count = 0;
    const T* values = elements(vector, count);
    std::for_each(values, values + count,
                  [&](T value) { to.add_value(static_cast<double>(value)); });
}

void add_entry(const pmt::pmt_t& entry, command& to)
{
    const pmt::pmt_t value = pmt::cdr(entry);
    const bool of_any = pmt::is_tuple(value) || pmt::is_vector(value);
    const bool is_list =
        (of_any || pmt::is_s32vector(value) || pmt::is_s64vector(value) ||
         pmt::is_f32vector(value) || pmt::is_f64vector(value)) &&
        pmt::length(value) > 0;
    to.add_key(pmt::symbol_to_string(pmt::car(entry)), is_list);
    const auto add = [&](const pmt::pmt_t& item) {
        const bool is_switch = pmt::is_bool(item) && to.entries().back().key == "enabled";
        const auto number =
            is_switch ? (pmt::to_bool(item) ? 1.0 : 0.0) : real_number(item);
        if (!number) {
            reject(to.entries().back().key, brief(value),
                   "a real number, or a list of them");
        }
        to.add_value(*number);
    };
    if (!is_list) {
        add(value);
    } else if (of_any) {
        for (size_t i = 0; i < pmt::length(value); ++i) {
            add(pmt::is_tuple(value) ? pmt::tuple_ref(value, i)
                                     : pmt::vector_ref(value, i));
        }
    } else if (pmt::is_s32vector(value)) {
        add_all<int32_t>(pmt::s32vector_elements, value, to);
    } else if (pmt::is_s64vector(value)) {
        add_all<int64_t>(pmt::s64vector_elements, value, to);
    } else if (pmt::is_f32vector(value)) {
        add_all<float>(pmt::f32vector_elements, value, to);
    } else {
        add_all<double>(pmt::f64vector_elements, value, to);
    }
}

} // namespace

void read_command(const pmt::pmt_t& message, command& values)
{
    values.clear();
    if (is_entry(message)) {
        return add_entry(message, values);
    }
    // A dict is a list of such pairs, and passes for a pair itself.
    pmt::pmt_t rest = message;
    for (; pmt::is_pair(rest) && is_entry(pmt::car(rest)); rest = pmt::cdr(rest)) {
        add_entry(pmt::car(rest), values);
    }
    if (!pmt::is_null(rest)) {
        reject("it", brief(message),
               "a dict or a (key . value) pair, with symbols for keys");
    }
}

void read_freq_message(const pmt::pmt_t& message, const command& known, command& values)
{
    const auto key_of = [](const pmt::pmt_t& entry) {
        return pmt::symbol_to_string(pmt::car(entry));
    };
    const auto is_ours = [&](const pmt::pmt_t& entry) {
        return is_entry(entry) &&
               (known.find(key_of(entry)) != nullptr || key_of(entry) == "freq" ||
                key_of(entry) == "shift_time");
    };
    values.clear();
    if (pmt::is_pair(message) && !is_ours(message) && pmt::is_real(pmt::cdr(message))) {
        return values.add("freq", pmt::to_double(pmt::cdr(message)));
    }
    for (auto rest = message; !is_entry(message) && pmt::is_pair(rest);
         rest = pmt::cdr(rest)) {
        if (is_ours(pmt::car(rest))) {
            add_entry(pmt::car(rest), values);
        }
    }
    if (values.find("freq") == nullptr) {
        read_command(message, values);
    }
}

} // namespace gr::farrow::detail
