// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <pybind11/pybind11.h>

#include <chrono>
#include <mutex>
#include <thread>

namespace gr::farrow::bindings {

/// Calls take(), which takes the GIL.
///
/// Once Python is exiting, it ends any other thread that asks for the GIL, by unwinding
/// its stack. That aborts in a destructor, and elsewhere would free Python objects with
/// no GIL. So such a thread stops here, and the process exits without it.
template <class Take>
PYBIND11_NOINLINE void take_gil_or_stop(const Take& take)
{
    struct stop_on_unwind {
        bool armed = true;
        ~stop_on_unwind()
        {
            while (armed) {
                std::this_thread::sleep_for(std::chrono::hours(1));
            }
        }
    } stop;
    take();
    stop.armed = false;
}

/// Lets other Python threads run while it is in scope.
class released_gil
{
public:
    released_gil() : d_state(PyEval_SaveThread()) {}
    ~released_gil() noexcept(false)
    {
        take_gil_or_stop([&] { PyEval_RestoreThread(d_state); });
    }
    released_gil(const released_gil&) = delete;
    released_gil& operator=(const released_gil&) = delete;

private:
    PyThreadState* d_state;
};

/// Waits for a mutex without the GIL, which the thread that has it may need.
inline std::unique_lock<std::mutex> lock_without_gil(std::mutex& mutex)
{
    std::unique_lock held(mutex, std::try_to_lock);
    if (!held) {
        const released_gil unlocked;
        held.lock();
    }
    return held;
}

} // namespace gr::farrow::bindings
