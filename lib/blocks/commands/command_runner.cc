// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/commands/command_runner.h"

namespace gr::farrow::detail {

namespace {

bool same_keys(const command& a, const command& b)
{
    const auto within = [](const command& part, const command& whole) {
        return std::all_of(
            part.entries().begin(), part.entries().end(),
            [&](const auto& entry) { return whole.find(entry.key) != nullptr; });
    };
    return within(a, b) && within(b, a);
}

} // namespace

command_runner::~command_runner()
{
    {
        const std::lock_guard lock(d_mutex);
        d_waiting.clear();
    }
    if (d_designer.joinable()) {
        d_designer.join();
    }
}

bool command_runner::run(const command& values)
{
    try {
        d_kernel.request(values);
        return true;
    } catch (const std::exception& error) {
        warn(error);
        return false;
    }
}

void command_runner::post(const command& values)
{
    std::unique_lock lock(d_mutex);
    try {
        if (!d_busy && d_kernel.request_if_quick(values)) {
            return;
        }
        std::vector<command> replaced;
        const auto same =
            std::find_if(d_waiting.begin(), d_waiting.end(), [&](const auto& group) {
                return same_keys(group.back(), values);
            });
        if (same != d_waiting.end() && d_kernel.is_replaceable(values)) {
            replaced = std::move(*same);
            const auto next = d_waiting.erase(same);
            // The commands in between were meant to have its ramp.
            if (const auto* ramp = replaced.back().find("ramp");
                ramp != nullptr && next != d_waiting.end()) {
                d_waiting.emplace(next, 1)->front().add(replaced.back(), *ramp);
            }
        }
        replaced.push_back(values);
        d_waiting.push_back(std::move(replaced));
        if (!d_busy) {
            if (d_designer.joinable()) {
                d_designer.join();
            }
            d_designer = std::thread([this] { run_posted(); });
            d_busy = true;
        }
    } catch (const std::exception& error) {
        warn(error);
    }
}

void command_runner::run_posted()
{
    std::unique_lock lock(d_mutex);
    while (!d_waiting.empty()) {
        auto group = std::move(d_waiting.front());
        d_waiting.pop_front();
        lock.unlock();
        while (!group.empty() && !run(group.back())) {
            group.pop_back();
        }
        lock.lock();
    }
    d_busy = false;
    d_idle.notify_all();
}

bool command_runner::wait_for(std::chrono::milliseconds longest)
{
    std::unique_lock lock(d_mutex);
    return d_idle.wait_for(lock, longest, [&] { return !d_busy; });
}

} // namespace gr::farrow::detail
