// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace gr::farrow::detail {

/// Follows the symbols' mean power. It averages slowly, so that the gain is quiet, and
/// starts afresh when the level jumps, unless that proves to have been an impulse.
class level_meter
{
public:
    /// The gain that takes a symbol of this power to the mean of 1. It is 0 for silence
    /// and NaN, which do not count.
    float gain_for(float power)
    {
        if (!(power > silence && power < d_ceiling)) {
            return is_signal(power) ? settle(power) : 0;
        }
        d_sum += std::min(power, crest * d_level);
        if (++d_count == group) {
            average();
        }
        return d_gain;
    }

    void restart() { *this = level_meter(); }

private:
    static constexpr int group = 16;
    static constexpr float settled = 2 * group; // symbols
    static constexpr float memory = 1024;
    // Complex noise passes these, over its mean power, once in e^4 and e^25 symbols.
    static constexpr float crest = 4; // the most that one symbol counts for
    static constexpr float leap = 25; // this far above the level, it cannot belong to it
    static constexpr int calm_enough = 6; // symbols in a row at the level before a leap
    static constexpr float silence = 1e-36F;

    static bool is_signal(float power) { return power > silence && power < 1e36F; }

    /// While the ceiling is 0, each symbol moves the level.
    float settle(float power)
    {
        if (power >= leap * d_level) {
            const history before = d_ceiling > 0 ? history{ d_level, d_age } : d_before;
            restart();
            d_before = before;
        }
        d_level += (power - d_level) / ++d_age;
        d_calm = power < crest * d_before.level ? d_calm + 1 : 0;
        if (d_calm == calm_enough) {
            d_level = d_before.level;
            d_age = std::max(d_before.age, settled);
        }
        d_quick = d_steady = d_level;
        d_ceiling = d_age < settled ? 0 : leap * d_level;
        d_gain = 1 / std::sqrt(d_level);
        return d_calm > 0 ? 1 / std::sqrt(d_before.level) : d_gain;
    }

    bool differs(float power, float factor) const
    {
        return power > factor * d_level || power * factor < d_level;
    }

    void average()
    {
        const float mean = d_sum / group;
        d_sum = 0;
        d_count = 0;
        d_quick += (mean - d_quick) / 3;
        d_steady += (mean - d_steady) / 8;
        // The larger a change, the shorter the average that can be sure of it. In noise
        // the quick one errs by 11%, so 1.8 is five standard deviations. On PSK at 10 dB
        // the steady one errs by 3%, so 1.15 is too.
        if (mean * leap < d_level || differs(d_quick, 1.8F)) {
            d_level = d_quick = d_steady = mean;
            d_age = group;
        } else if (d_age > 16 * group && differs(d_steady, 1.15F)) {
            d_level = d_steady;
            d_age = 2 * group;
        } else {
            d_age = d_age < memory ? d_age + group : memory;
            d_level += (mean - d_level) * group / d_age;
        }
        d_ceiling = leap * d_level;
        d_gain = 1 / std::sqrt(d_level);
    }

    struct history {
        float level;
        float age;
    };

    history d_before{}; // the latest leap
    int d_calm = 0;
    float d_level = 0;
    float d_quick = 0;
    float d_steady = 0;
    float d_age = 0; // the symbols that the level stands on
    float d_ceiling = 0;
    float d_gain = 0;
    float d_sum = 0;
    int d_count = 0;
};

} // namespace gr::farrow::detail
