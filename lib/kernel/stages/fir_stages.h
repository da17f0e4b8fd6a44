// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stages/stage.h"
#include "kernel/stream/delay_lines.h"

#include <gnuradio/farrow/cascade.h>

// FIR filters that change the rate by a whole factor F. They skip taps that are zero. Tap
// c = floor((length - 1) / 2) lies at time zero, so an even length is half a tap late.
namespace gr::farrow::detail {

/// y[k] = sum over i of h[i] x[F k + c - i], on the F phases of the input apart.
class fir_decimator final : public stage
{
public:
    fir_decimator(const fir_stage& filter,
                  format samples,
                  simd::loops& loops,
                  const simd::light_loops& shuffles);

    int64_t start(int64_t first_output) override;
    size_t pull(out_ports y, size_t most) override;
    size_t wanted(size_t outputs) override;
    void push(in_ports x, size_t count) override;

private:
    format d_format;
    simd::loops& d_loops;
    const simd::light_loops& d_shuffles;
    int64_t d_factor;
    int64_t d_ahead;       // c
    int64_t d_groups_back; // how far back the filter reaches, in groups of F inputs
    size_t d_batch;        // in groups
    delay_lines d_groups;  // the last may lack its later phases
    simd::fir_terms d_terms;
    int64_t d_next_input = 0;
    int64_t d_next_output = 0;
};

/// y[k] = F * sum over n of h[k + c - F n] x[n], for the F phases of the output apart.
class fir_interpolator final : public stage
{
public:
    fir_interpolator(const fir_stage& filter,
                     format samples,
                     simd::loops& loops,
                     const simd::light_loops& shuffles);

    int64_t start(int64_t first_output) override;
    size_t pull(out_ports y, size_t most) override;
    size_t wanted(size_t outputs) override;
    void push(in_ports x, size_t count) override { d_inputs.append(x, count); }

private:
    int64_t oldest_input() const;
    void filter_groups(const float* x, size_t groups, float* y);

    format d_format;
    simd::loops& d_loops;
    const simd::light_loops& d_shuffles;
    int64_t d_factor;
    int64_t d_ahead; // c
    int64_t d_inputs_back;
    size_t d_batch;
    delay_lines d_inputs;
    std::vector<simd::fir_terms> d_phases;
    volk::vector<float> d_scratch;
    int64_t d_next_output = 0;
};

} // namespace gr::farrow::detail
