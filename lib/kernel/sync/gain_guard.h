// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/sync/strobes.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::farrow::detail {

/// A detector's gain is that for random symbols at the measured level. An impulse, a
/// rise in level or a preamble of 1010 multiplies it, which would throw the loop. This
/// finds such batches, and says how little their errors should count.
class gain_guard
{
public:
    explicit gain_guard(double preamble_gain)
        : d_preamble_gain(static_cast<float>(preamble_gain))
    {
    }

    template <class T>
    void add(const strobes<T>& y)
    {
        float power = d_power;
        float reversals = d_reversals;
        for (ptrdiff_t k = 0; k < static_cast<ptrdiff_t>(y.count); ++k) {
            // The level follows an impulse up, so the one before the batch counts too.
            const float scale = std::max(y.gains[k] * y.gains[k], d_scale_before);
            const float here =
                (dot(y.on(k), y.on(k)) + dot(y.after(k), y.after(k))) * scale;
            const float alike =
                (dot(y.on(k), y.on(k - 1)) + dot(y.after(k), y.after(k - 1))) * scale;
            power += here >= 0 ? std::min(here, 1e6F) : 0; // NaN gives no error
            reversals -= std::abs(alike) < 4 ? alike : 0;
        }
        d_power = power;
        d_reversals = reversals;
        d_scale = y.gains[y.count - 1] * y.gains[y.count - 1];
    }

    float end_batch(size_t count)
    {
        const auto symbols = static_cast<float>(count);
        // One symbol's power varies more than a batch's.
        const float limit = usual_most * symbols + std::max(4 - symbols, 0.0F);
        const float loud = std::max(d_power / limit, 1.0F);
        // An error is made of the symbol before too, so an excess spills into the next
        // batch.
        d_power = std::min(loud - 1, 3.0F) * usual_most * symbols / 2;
        d_scale_before = d_scale;
        d_alternation += (std::exchange(d_reversals, 0) - d_alternation * symbols) /
                         std::max(symbols, 12.0F);
        // The cube keeps the short runs of 1010 in random data from counting.
        const float cube = d_alternation * d_alternation * d_alternation;
        return 1 / std::max(loud * loud, d_preamble_gain * std::min(cube, 1.0F) / 2);
    }

    void restart() { *this = gain_guard(d_preamble_gain); }

private:
    static constexpr float usual_most =
        3; // at a strobe and after it, where 2 is the mean

    float d_preamble_gain;
    float d_scale = 0;
    float d_scale_before = 0;
    float d_power = 0;
    float d_reversals = 0;
    float d_alternation = 0; // 1 for 1010 at any timing, and near 0 for random symbols
};

} // namespace gr::farrow::detail
