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
    using table = std::map<Key, Value>;

    /// One that is never destroyed, since a thread may still be designing at exit. It
    /// never forgets those that it starts with.
    static cache& lasting(table prebuilt = {}) { return *new cache(std::move(prebuilt)); }

    template <class Make>
    Value get(const Key& key, const Make& make)
    {
        if (const auto found = d_prebuilt.find(key); found != d_prebuilt.end()) {
            return found->second;
        }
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

    /// Those that it has had to make, and still holds.
    table made()
    {
        const std::lock_guard lock(d_mutex);
        return d_values;
    }

private:
    explicit cache(table prebuilt) : d_prebuilt(std::move(prebuilt)) {}

    static constexpr size_t capacity = 512;

    const table d_prebuilt;
    std::mutex d_mutex;
    table d_values;
};

} // namespace gr::farrow::design
