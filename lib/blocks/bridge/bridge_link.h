// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/tags/tag_queue.h"
#include "kernel/bridge/bridge.h"

#include <chrono>

namespace gr::farrow::detail {

/// What the two blocks of a clock bridge share.
struct bridge_link {
    explicit bridge_link(std::shared_ptr<bridge> shared) : engine(std::move(shared)) {}

    static double now()
    {
        return std::chrono::duration<double>(
                   std::chrono::steady_clock::now().time_since_epoch())
            .count();
    }

    std::shared_ptr<bridge> engine;
    std::atomic<bool> input_ended{ false };
    std::atomic<bool> output_ended{ false };

    std::mutex tags_mutex;
    tag_queue tags; ///< by the bridge's numbers for its inputs
};

} // namespace gr::farrow::detail
