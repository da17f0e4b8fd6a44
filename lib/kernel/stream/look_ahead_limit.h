// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/arguments.h"

#include <atomic>
#include <cmath>

namespace gr::farrow::detail {

/// Where paths part and meet again, a flowgraph hangs if a block looks further ahead than
/// the buffer at the fork holds. So a setter refuses such a filter.
class look_ahead_limit
{
public:
    void set(double inputs) { d_most = inputs; }

    /// \throws std::invalid_argument
    void check(double inputs) const
    {
        if (const double most = d_most; inputs > most) {
            reject("the new filter's look-ahead",
                   number_text(std::ceil(inputs), 9) + " samples",
                   "at most " + number_text(std::floor(most), 9) +
                       ", or the flowgraph would hang where its paths meet again. Start "
                       "it with the sharpest filter, and its buffers are made for that");
        }
    }

private:
    std::atomic<double> d_most{ HUGE_VAL };
};

} // namespace gr::farrow::detail
