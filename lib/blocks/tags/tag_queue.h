// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stream/queue.h"

#include <gnuradio/tags.h>

#include <optional>

namespace gr::farrow::detail {

/// A tag on its way through a block.
struct carried_tag {
    enum class anchor { nearest, first_output, last_output };

    int64_t input; ///< its sample, counted by whoever holds it
    size_t port;
    pmt::pmt_t key;
    pmt::pmt_t value;
    pmt::pmt_t source;
    anchor place = anchor::nearest;
    bool is_command = false;         ///< for this block, so that it goes no further
    std::optional<int64_t> output{}; ///< in place of the nearest
    uint64_t serial = 0;             ///< in order of arrival
    double true_rate = 0; ///< of the input when it arrived, in Hz; 0 if unknown
};

using tag_queue = queue<carried_tag>;

} // namespace gr::farrow::detail
