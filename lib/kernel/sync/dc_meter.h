// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace gr::farrow::detail {

/// The middle of a real signal's steps, which is its DC offset whatever the share of
/// ones.
class step_middle
{
public:
    void add(float before, float after)
    {
        const double weight = std::pow(double{ after } - before, 2);
        if (weight < 1e70) { // not NaN
            d_weight += weight;
            d_sum += weight * (double{ after } + before) / 2;
        }
        ++d_count;
    }
    size_t count() const { return d_count; }
    double offset() const { return d_weight > 0 ? d_sum / d_weight : 0; }
    /// About that offset, if the symbols are random.
    double power() const { return d_weight / static_cast<double>(2 * d_count); }

private:
    double d_sum = 0;
    double d_weight = 0;
    size_t d_count = 0;
};

/// Follows that offset, so that the clock need not see it.
class dc_meter
{
public:
    /// 0 unless it is beyond doubt. The mean of the groups errs by about 0.04 of the
    /// signal's amplitude.
    float offset() const
    {
        return d_held.offset * d_held.offset > 0.01 * d_held.power
                   ? static_cast<float>(d_held.offset)
                   : 0;
    }

    void add(float before, float after, bool locked)
    {
        d_steps.add(before, after);
        if (d_steps.count() < group) {
            return;
        }
        const reading now{ d_steps.offset(), d_steps.power() };
        if (now.is_like(d_held)) {
            d_held.offset += (now.offset - d_held.offset) / groups;
            d_held.power += (now.power - d_held.power) / groups;
        } else if (now.is_like(d_last) && (!locked || 4 * now.power > d_held.power)) {
            // One group alone may hold an impulse, and quiet ones in lock are equal
            // symbols.
            d_held = now;
        }
        d_last = now;
        d_steps = {};
    }

private:
    static constexpr size_t group = 32;
    static constexpr double groups = 8;

    /// A group's offset errs by 0.15 of the amplitude and its power by 30%, so these
    /// limits are over three times that.
    struct reading {
        double offset = 0;
        double power = 0;

        bool is_like(const reading& other) const
        {
            return power < 4 * other.power && other.power < 4 * power &&
                   4 * std::pow(offset - other.offset, 2) < power;
        }
    };

    step_middle d_steps;
    reading d_last;
    reading d_held;
};

} // namespace gr::farrow::detail
