// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>

namespace gr::farrow::design {

/// Runs calls on a thread of its own, while the caller waits.
class own_thread
{
public:
    own_thread() : d_thread([this] { serve(); }) {}
    ~own_thread()
    {
        run([this] { d_over = true; });
        d_thread.join();
    }
    own_thread(const own_thread&) = delete;
    own_thread& operator=(const own_thread&) = delete;

    /// The call must not throw.
    void run(const std::function<void()>& call)
    {
        std::unique_lock lock(d_mutex);
        d_call = &call;
        d_changed.notify_one();
        d_changed.wait(lock, [&] { return d_call == nullptr; });
    }

private:
    void serve()
    {
        std::unique_lock lock(d_mutex);
        while (!d_over) {
            d_changed.wait(lock, [&] { return d_call != nullptr; });
            (*d_call)();
            d_call = nullptr;
            d_changed.notify_one();
        }
    }

    std::mutex d_mutex;
    std::condition_variable d_changed;
    const std::function<void()>* d_call = nullptr;
    bool d_over = false;
    std::thread d_thread;
};

} // namespace gr::farrow::design
