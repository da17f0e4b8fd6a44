// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <memory>
#include <mutex>

namespace gr::farrow::detail {

/// Carries a kernel's settings from any thread to the one that filters, which never waits
/// for them. It is a triple buffer.
template <class Settings>
class mailbox
{
public:
    explicit mailbox(const Settings& first)
        : d_latest(first), d_spare(std::make_unique<Settings>(first)),
          d_slots({ first, first, first })
    {
    }

    Settings get() const
    {
        const std::lock_guard lock(d_mutex);
        return d_latest;
    }

    /// Calls edit(settings) on a copy, and posts that. If it throws, nothing has changed.
    template <class Edit>
    void change(const Edit& edit)
    {
        try_change([&](Settings& draft) {
            edit(draft);
            return true;
        });
    }

    /// The same for an edit that may give up, by returning false.
    ///
    /// An edit may design filters, so it runs outside the lock, and runs again if another
    /// thread got in first.
    template <class Edit>
    bool try_change(const Edit& edit)
    {
        constexpr int most_tries = 3; // then it keeps the lock, so that it cannot starve
        std::unique_lock lock(d_mutex);
        auto draft = d_spare ? std::move(d_spare) : std::make_unique<Settings>(d_latest);
        for (int tries = 0;; ++tries) {
            *draft = d_latest;
            const uint64_t version = d_version;
            if (tries < most_tries) {
                lock.unlock();
            }
            if (!edit(*draft)) {
                return false;
            }
            if (!lock) {
                lock.lock();
            }
            if (version == d_version) {
                break;
            }
        }
        ++d_version;
        d_slots[d_writing] = d_latest = *draft;
        d_writing = d_posted.exchange(d_writing | unread) & ~unread;
        d_spare = std::move(draft);
        return true;
    }

    /// For the thread that filters: the latest settings, or null if it has had them. They
    /// stay as they are until it is given others.
    /// A kernel that follows another, on the same thread, gets those that the other took
    /// last.
    const Settings* take(bool leads = true)
    {
        if (!leads) {
            return &d_slots[d_reading];
        }
        if ((d_posted.load(std::memory_order_relaxed) & unread) == 0) {
            return nullptr;
        }
        d_reading = d_posted.exchange(d_reading) & ~unread;
        return &d_slots[d_reading];
    }

private:
    static constexpr unsigned unread = 4;

    mutable std::mutex d_mutex;
    Settings d_latest;
    uint64_t d_version = 0;
    std::unique_ptr<Settings> d_spare; // so that a change need not allocate

    std::array<Settings, 3> d_slots;
    unsigned d_writing = 0;
    std::atomic<unsigned> d_posted{ 1 };
    unsigned d_reading = 2;
};

} // namespace gr::farrow::detail
