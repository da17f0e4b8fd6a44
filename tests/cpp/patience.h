// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <chrono>
#include <ctime>
#include <filesystem>
#include <fstream>
#include <string>

/// A stopwatch that stands still while the process waits for a processor. So it reads
/// the same on a busy machine as on an idle one.
class patience
{
public:
    /// Call it every so often.
    double seconds()
    {
        const auto now = std::chrono::steady_clock::now();
        const std::clock_t used = std::clock();
        d_seconds += wants_a_processor()
                         ? static_cast<double>(used - d_used) / CLOCKS_PER_SEC
                         : std::chrono::duration<double>(now - d_then).count();
        d_then = now;
        d_used = used;
        return d_seconds;
    }

private:
    /// Whether a thread does, other than the one that asks.
    static bool wants_a_processor()
    {
        int running = 0;
        std::error_code error;
        for (std::filesystem::directory_iterator thread("/proc/self/task", error), end;
             !error && thread != end; thread.increment(error)) {
            std::string status;
            std::getline(std::ifstream(thread->path() / "stat"), status);
            running += status.find(") R ") != std::string::npos ? 1 : 0;
        }
        return running > 1;
    }

    std::chrono::steady_clock::time_point d_then = std::chrono::steady_clock::now();
    std::clock_t d_used = std::clock();
    double d_seconds = 0;
};
