// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/sync/strobes.h"

#include <algorithm>
#include <utility>

namespace gr::farrow::detail {

/// Finds runs of equal symbols, which say nothing of the clock. Noise and silence are no
/// such run.
class idle_detector
{
public:
    bool idle() const { return d_idle; }

    template <class T>
    void add(const strobes<T>& y)
    {
        float sum = d_sum;
        for (ptrdiff_t k = 0; k < static_cast<ptrdiff_t>(y.count); ++k) {
            const T step = (y.on(k) - y.on(k - 1)) * y.gains[k];
            const float change = dot(step, step);
            sum += y.gains[k] > 0 && change < 8 ? change : of_noise;
        }
        d_sum = sum;
    }

    /// Only a clock in lock is worth keeping through a run.
    void end_batch(size_t count, bool locked)
    {
        const auto symbols = static_cast<float>(count);
        const float sum = std::exchange(d_sum, 0);
        d_recent += (sum - d_recent * symbols) / std::max(symbols, 16.0F);
        // Equal symbols at an Es/N0 of 6 dB change by under a quarter as much as data
        // does, and 16 symbols of data do that once in 10^4.
        d_idle = locked && d_recent < (d_idle ? 0.5F : 0.25F) * d_usual;
        // A preamble changes more than data, and an offset makes both change less.
        d_usual += d_idle ? 0 : (sum - d_usual * symbols) / 128;
        d_usual = std::min(d_usual, of_noise);
    }

private:
    static constexpr float of_noise = 2; // and of random symbols

    float d_sum = 0;
    float d_recent = of_noise;
    float d_usual = of_noise;
    bool d_idle = false;
};

} // namespace gr::farrow::detail
