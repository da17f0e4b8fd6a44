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
            add(item_of(value, i));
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

/// Calls visit(entry) for each, and returns whether there was nothing else.
template <class Visit>
bool for_each_entry(const pmt::pmt_t& message, const Visit& visit)
{
    if (is_entry(message)) {
        visit(message);
        return true;
    }
    // A dict is a list of such pairs, and passes for a pair itself.
    pmt::pmt_t rest = message;
    for (; pmt::is_pair(rest) && is_entry(pmt::car(rest)); rest = pmt::cdr(rest)) {
        visit(pmt::car(rest));
    }
    return pmt::is_null(rest);
}

} // namespace

message_reader::message_reader(const std::vector<std::string>& keys)
{
    for (const auto& key : keys) {
        d_keys.push_back(pmt::intern(key));
    }
}

bool message_reader::knows(const pmt::pmt_t& key) const
{
    return std::find(d_keys.begin(), d_keys.end(), key) != d_keys.end();
}

message_reader::address message_reader::address_of(const pmt::pmt_t& message) const
{
    address found;
    const bool is_whole = for_each_entry(message, [&](const pmt::pmt_t& entry) {
        found.has_our_key = found.has_our_key || knows(pmt::car(entry));
        if (pmt::car(entry) == d_target) {
            found.target = pmt::cdr(entry);
        }
    });
    // One that is malformed stays here, to get its warning.
    return is_whole && (!found.target || pmt::is_symbol(found.target))
               ? found
               : address{ nullptr, true };
}

std::optional<clock_time> message_reader::read(const pmt::pmt_t& message,
                                               command& values) const
{
    values.clear();
    std::optional<clock_time> time;
    const bool is_whole = for_each_entry(message, [&](const pmt::pmt_t& entry) {
        const pmt::pmt_t value = pmt::cdr(entry);
        if (pmt::car(entry) == d_time) {
            time = time_in(value);
            if (!time) {
                reject("time", brief(value),
                       "a number of seconds, or a tuple of whole and fractional ones");
            }
        } else if (pmt::car(entry) != d_target) {
            add_entry(entry, values);
        } else if (!pmt::is_symbol(value)) {
            reject("target", brief(value), "a block's alias, as a string");
        }
    });
    if (!is_whole) {
        reject("it", brief(message),
               "a dict or a (key . value) pair, with symbols for keys");
    }
    return time;
}

pmt::pmt_t message_reader::from_freq_port(const pmt::pmt_t& message) const
{
    const auto is_ours = [&](const pmt::pmt_t& entry) {
        return is_entry(entry) && (knows(pmt::car(entry)) || pmt::car(entry) == d_time ||
                                   pmt::car(entry) == d_target);
    };
    if (pmt::is_pair(message) && !is_ours(message) && pmt::is_real(pmt::cdr(message))) {
        return pmt::cons(d_freq, pmt::cdr(message));
    }
    pmt::pmt_t ours = pmt::make_dict();
    for (auto rest = message; !is_entry(message) && pmt::is_pair(rest);
         rest = pmt::cdr(rest)) {
        if (is_ours(pmt::car(rest))) {
            ours = pmt::dict_add(ours, pmt::caar(rest), pmt::cdar(rest));
        }
    }
    return pmt::dict_has_key(ours, d_freq) ? ours : message;
}

} // namespace gr::farrow::detail
