// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stream/command.h"

#include <gnuradio/logger.h>

#include <chrono>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

namespace gr::farrow::detail {

/// Takes a block's commands to its kernel. A bad one gets a warning, and changes nothing.
class command_runner
{
public:
    command_runner(command_target& kernel, gr::logger& log) : d_kernel(kernel), d_log(log)
    {
    }
    ~command_runner();
    command_runner(const command_runner&) = delete;
    command_runner& operator=(const command_runner&) = delete;

    /// Designs on this thread, if it must. Returns whether the command was good.
    bool run(const command& values);

    /// Runs it at once if that is quick. If not, it is queued for another thread, where a
    /// later command with the same keys takes its place. For one thread at a time.
    void post(const command& values);

    /// Returns whether all that were posted have been run.
    bool wait_for(std::chrono::milliseconds longest);

    void list_settings(command& values) const { d_kernel.list_settings(values); }

    void warn(const std::exception& error)
    {
        d_log.warn("ignored a command: {}", error.what());
    }

private:
    void run_posted();

    command_target& d_kernel;
    gr::logger& d_log;

    std::mutex d_mutex;
    std::condition_variable d_idle;
    bool d_busy = false;
    /// Each is run from its newest command back, until one is good.
    std::deque<std::vector<command>> d_waiting;
    std::thread d_designer;
};

} // namespace gr::farrow::detail
