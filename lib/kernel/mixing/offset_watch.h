// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <atomic>
#include <functional>
#include <mutex>
#include <optional>
#include <string>

namespace gr::farrow::detail {

/// Warns, once, of a centre that looks like a radio frequency typed for an offset. Safe
/// from any thread.
class offset_watch
{
public:
    /// \param rate  the higher one, since the band must lie in that side's signal
    /// \param is_real  whether that signal is
    /// \param channel  its index, in a bank
    void look_at(double center_freq,
                 double rate,
                 bool is_real,
                 std::optional<size_t> channel = std::nullopt);

    /// For a kernel, whose caller must ask.
    std::optional<std::string> take_warning();
    /// For a block, which has a log. It gets any warning so far too.
    void send_to(std::function<void(const std::string&)> log);

private:
    std::atomic<bool> d_warned = false;
    std::mutex d_mutex;
    std::optional<std::string> d_warning;
    std::function<void(const std::string&)> d_log;
};

} // namespace gr::farrow::detail
