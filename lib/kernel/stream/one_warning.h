// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <atomic>
#include <functional>
#include <mutex>
#include <optional>
#include <string>
#include <utility>

namespace gr::farrow::detail {

/// A warning that a kernel gives once at most. Safe from any thread.
class one_warning
{
public:
    /// Calls text() for the first only.
    template <class Text>
    void give(const Text& text)
    {
        if (!d_given.exchange(true)) {
            give_another(text());
        }
    }

    /// For a caller that keeps count itself. A kernel keeps only the latest.
    void give_another(std::string text)
    {
        const std::lock_guard lock(d_mutex);
        d_waiting = std::move(text);
        pass_on();
    }

    /// For a kernel, whose caller must ask.
    std::optional<std::string> take()
    {
        const std::lock_guard lock(d_mutex);
        return std::exchange(d_waiting, std::nullopt);
    }

    /// For a block, which has a log. It gets any warning so far too.
    void send_to(std::function<void(const std::string&)> log)
    {
        const std::lock_guard lock(d_mutex);
        d_log = std::move(log);
        pass_on();
    }

private:
    void pass_on()
    {
        if (d_log && d_waiting) {
            d_log(*std::exchange(d_waiting, std::nullopt));
        }
    }

    std::atomic<bool> d_given = false;
    std::mutex d_mutex;
    std::optional<std::string> d_waiting;
    std::function<void(const std::string&)> d_log;
};

} // namespace gr::farrow::detail
