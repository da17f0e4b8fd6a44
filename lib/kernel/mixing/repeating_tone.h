// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/mixing/oscillator.h"
#include "kernel/time/timeline.h"

namespace gr::farrow::detail {

/// An oscillator for a block's one carrier. Most centres are a simple fraction of the
/// rate, such as 100 kHz of 2.4 MS/s, and so the tone repeats. A table of it then leaves
/// one product for each sample, where any other tone takes two.
class repeating_tone
{
public:
    explicit repeating_tone(const simd::light_loops& loops)
        : d_any(loops), d_table(short_fraction::longest + oscillator::longest)
    {
    }

    /// As `oscillator::mix`.
    void mix(const float* x, phase_word phase, phase_word step, size_t count, float* y);

    /// As `oscillator::sweep`, with any bend.
    void sweep(const float* x,
               phase_word phase,
               phase_word step,
               double bend,
               size_t count,
               float* y)
    {
        bend == 0 ? mix(x, phase, step, count, y)
                  : d_any.sweep(x, phase, step, bend, count, y);
    }

    /// What carries a tone of so many cycles a sample, for people to read.
    static std::string describe(double cycles, const simd::light_loops& loops);

private:
    void take_step(phase_word step);
    size_t place_of(phase_word phase);

    oscillator d_any;
    volk::vector<std::complex<float>>
        d_table; // from d_origin, as far as it has been needed
    phase_word d_step = 0;
    size_t d_period = 0;  // 0 if it is long
    size_t d_inverse = 0; // the steps that make 1 / d_period of a cycle
    phase_word d_origin = 0;
    size_t d_made = 0;
};

} // namespace gr::farrow::detail
