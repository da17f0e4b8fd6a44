// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stream/ports.h"
#include "kernel/stream/switchover.h"

#include <volk/volk.h>

namespace gr::farrow::detail {

/// A smooth passage from one setting to the next, over some outputs.
struct fade {
    int64_t first = INT64_MIN;
    int64_t length = 0; ///< 0 for a cut

    static constexpr int64_t shortest = 32;

    /// The length for a filter that looks so many outputs ahead. That is about 2.5 over
    /// its transition, so what a fade of 0.4 of it spreads stays within a transition's
    /// width.
    static int64_t length_for(double look_ahead)
    {
        return std::max(static_cast<int64_t>(0.4 * look_ahead), shortest);
    }

    int64_t end() const { return first + length; }

    /// The share of the new setting. It has no step in its slope or its curvature.
    double weight(int64_t output) const
    {
        const double x = output < end() ? static_cast<double>(output + 1 - first) /
                                              static_cast<double>(length + 1)
                                        : 1;
        return x * x * x * (10 + x * (6 * x - 15));
    }

    /// Takes y, which is the old setting's from that output on, towards the new one's.
    void
    blend(const float* fresh, int64_t output, size_t count, size_t width, float* y) const
    {
        for (size_t i = 0; i < count; ++i) {
            const auto share =
                static_cast<float>(weight(output + static_cast<int64_t>(i)));
            for (size_t at = i * width; at < (i + 1) * width; ++at) {
                y[at] += share * (fresh[at] - y[at]);
            }
        }
    }
};

/// A gain that fades from each value to the next.
class faded_gain
{
public:
    explicit faded_gain(double gain) : d_steps({ gain, gain, {} }, 64) {}

    double target() const { return d_steps.latest().to; }
    void add(double gain, fade when)
    {
        const step& last = d_steps.latest();
        const double from =
            last.when.first == when.first ? last.from : last.at(when.first - 1);
        d_steps.add(when.first, { from, gain, when });
    }
    /// Takes the latest value for all time.
    void restart()
    {
        const double gain = target();
        d_steps.add(d_steps.latest_output(), { gain, gain, {} });
        d_steps.restart();
    }

    void apply(out_ports y, format samples, int64_t first, size_t count)
    {
        d_steps.run(first, count, [&](const step& now, bool, size_t done, size_t some) {
            const int64_t output = first + static_cast<int64_t>(done);
            const size_t fading = output < now.when.end()
                                      ? smaller_count(some, now.when.end() - output)
                                      : 0;
            for (size_t s = 0; (fading > 0 || now.to != 1) && s < samples.streams; ++s) {
                float* x = y[s] + done * samples.width;
                for (size_t i = 0; i < fading * samples.width; ++i, ++x) {
                    *x *= static_cast<float>(
                        now.at(output + static_cast<int64_t>(i / samples.width)));
                }
                volk_32f_s32f_multiply_32f(x, x, static_cast<float>(now.to),
                                           (some - fading) * samples.width);
            }
            return some;
        });
    }

private:
    struct step {
        double from;
        double to;
        fade when;

        double at(int64_t output) const
        {
            return from + (to - from) * when.weight(output);
        }
    };

    switchover<step> d_steps;
};

} // namespace gr::farrow::detail
