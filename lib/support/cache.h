// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <map>
#include <mutex>

namespace gr::farrow::design {

/// Remembers designs. They are made outside the lock, so threads can design at once.
template <class Key, class Value>
class cache
{
public:
    /// One that is never destroyed, since a thread may still be designing at exit.
    static cache& lasting() { return *new cache; }

    template <class Make>
    Value get(const Key& key, const Make& make)
    {
        {
            const std::lock_guard lock(d_mutex);
            if (const auto found = d_values.find(key); found != d_values.end()) {
                return found->second;
            }
        }
        Value value = make();
        const std::lock_guard lock(d_mutex);
        if (d_values.size() >= capacity) { // a rate that keeps moving must not leak
            d_values.clear();
        }
        d_values.emplace(key, value);
        return value;
    }

private:
    static constexpr size_t capacity = 512;

    std::mutex d_mutex;
    std::map<Key, Value> d_values;
};

} // namespace gr::farrow::design
