// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <atomic>
#include <mutex>

namespace gr::farrow::detail {

/// Settings on their way from any thread to the one that works.
template <class Settings>
class mailbox
{
public:
    explicit mailbox(const Settings& first) : d_settings(first) {}

    Settings get() const
    {
        const std::lock_guard lock(d_mutex);
        return d_settings;
    }

    /// If `edit` throws, nothing has changed.
    template <class Edit>
    void change(const Edit& edit)
    {
        const std::lock_guard lock(d_mutex);
        Settings edited = d_settings;
        edit(edited);
        d_settings = edited;
        d_changed = true;
    }

    /// Whether they have changed since the last call.
    bool is_new()
    {
        return d_changed.load(std::memory_order_relaxed) && d_changed.exchange(false);
    }

private:
    mutable std::mutex d_mutex;
    Settings d_settings;
    std::atomic<bool> d_changed{ false };
};

} // namespace gr::farrow::detail
