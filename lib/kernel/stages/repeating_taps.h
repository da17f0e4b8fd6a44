// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "simd/loops.h"

#include <gnuradio/farrow/poly_filter.h>

#include <volk/volk_alloc.hh>

#include <optional>

namespace gr::farrow::detail {

/// A ratio of small whole numbers.
struct small_ratio {
    size_t outputs = 1;
    size_t inputs = 1;

    double value() const
    {
        return static_cast<double>(outputs) / static_cast<double>(inputs);
    }
    /// Nothing if the ratio is no such one.
    static std::optional<small_ratio> of(double ratio);
};

/// At such a ratio mu repeats, so a direct Farrow filter is a few fixed FIR filters.
class repeating_taps
{
public:
    /// A run's newest inputs lie within `tile` of each other.
    repeating_taps(poly_filter filter,
                   small_ratio ratio,
                   size_t width,
                   size_t tile,
                   simd::loops& loops);

    /// Whether `run` will do for the outputs at first + k * step, where first is under 1.
    /// It does not allocate.
    bool take(simd::position first, simd::position step, size_t count);

    /// Writes those outputs. `x` starts at the first one's oldest input, and is padded.
    void run(const float* x, float* y);

private:
    /// The filter for one output of each period.
    struct phase {
        size_t input;
        float centred_mu;
        simd::fir_terms taps;

        bool lies_at(simd::position at, size_t inputs_later) const;
    };

    void place(phase& one, simd::position at);

    poly_filter d_filter;
    small_ratio d_ratio;
    size_t d_width;
    simd::loops& d_loops;
    size_t d_stride;
    volk::vector<float> d_planes; // the inputs' phases, then the outputs'
    std::vector<phase> d_phases;  // a period for each output that a run may start with

    const phase* d_taken = nullptr;
    size_t d_count = 0;
    size_t d_inputs = 0;
};

} // namespace gr::farrow::detail
