// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stream/ports.h"
#include "support/pi.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace gr::farrow::detail {

/// Takes the click out of a break in the signal. A break comes with no warning, so what
/// fades out is the last value.
class fader
{
public:
    fader(format samples, size_t length)
        : d_format(samples), d_rise(length), d_last(samples.width * samples.streams),
          d_held(d_last)
    {
        for (size_t i = 0; i < length; ++i) {
            d_rise[i] =
                static_cast<float>(std::pow(std::sin(pi / 2 * static_cast<double>(i + 1) /
                                                     static_cast<double>(length + 1)),
                                            2));
        }
        reset();
    }

    void reset()
    {
        d_risen = d_fallen = d_rise.size();
        std::fill(d_last.begin(), d_last.end(), 0.0F);
    }
    void fade_in() { d_risen = 0; }
    void fade_out()
    {
        std::copy(d_last.begin(), d_last.end(), d_held.begin());
        d_fallen = 0;
    }

    /// Every output must pass through here.
    void apply(out_ports y, size_t count)
    {
        const size_t width = d_format.width;
        const size_t rising = std::min(count, d_rise.size() - d_risen);
        const size_t falling = std::min(count, d_rise.size() - d_fallen);
        for (size_t s = 0; s < d_format.streams && count > 0; ++s) {
            for (size_t i = 0; i < rising * width; ++i) {
                y[s][i] *= d_rise[d_risen + i / width];
            }
            for (size_t i = 0; i < falling * width; ++i) {
                y[s][i] +=
                    d_held[s * width + i % width] * (1 - d_rise[d_fallen + i / width]);
            }
            d_last[s * width] = y[s][(count - 1) * width];
            d_last[s * width + width - 1] = y[s][count * width - 1];
        }
        d_risen += rising;
        d_fallen += falling;
    }

private:
    format d_format;
    std::vector<float> d_rise;
    std::vector<float> d_last;
    std::vector<float> d_held;
    size_t d_risen = 0;
    size_t d_fallen = 0;
};

} // namespace gr::farrow::detail
