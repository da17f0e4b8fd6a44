// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/bridge/bridge.h"

#include <gnuradio/tags.h>

#include <chrono>
#include <deque>

namespace gr::farrow::detail {

/// What the two blocks of a clock bridge share.
struct bridge_link {
    enum class source_kind { unknown, clocked, free };
    struct waiting_tag {
        int port;
        gr::tag_t tag; ///< its offset is the bridge's number for the input
    };

    explicit bridge_link(std::shared_ptr<bridge> shared) : engine(std::move(shared)) {}

    static double now()
    {
        return std::chrono::duration<double>(
                   std::chrono::steady_clock::now().time_since_epoch())
            .count();
    }

    std::shared_ptr<bridge> engine;
    std::atomic<source_kind> source{ source_kind::unknown };
    std::atomic<bool> input_ended{ false };
    std::atomic<bool> output_ended{ false };

    std::mutex tags_mutex;
    std::deque<waiting_tag> tags;
};

} // namespace gr::farrow::detail
