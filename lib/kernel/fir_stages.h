// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/delay_lines.h"
#include "kernel/stage.h"

#include <array>

// Both take symmetric taps h[-R] to h[R], and skip those that are zero.
namespace gr::farrow::detail {

/// y[k] = sum over d of h[d] x[2k + d], on the even and odd inputs apart.
class fir_halver final : public stage
{
public:
    fir_halver(const std::vector<double>& taps, format samples, simd::loops& loops);

    int64_t start(int64_t first_output) override;
    size_t pull(out_ports y, size_t most) override;
    size_t wanted(size_t outputs) override;
    void push(in_ports x, size_t count) override;

private:
    format d_format;
    simd::loops& d_loops;
    int64_t d_reach;      // R
    int64_t d_pairs_back; // how far R reaches in pairs
    size_t d_batch;
    delay_lines d_pairs; // the last may lack its odd half
    simd::fir_terms d_terms;
    int64_t d_next_input = 0;
    int64_t d_next_output = 0;
};

/// y[k] = 2 * sum over n of h[k - 2n] x[n], for the even and odd outputs apart.
class fir_doubler final : public stage
{
public:
    fir_doubler(const std::vector<double>& taps, format samples, simd::loops& loops);

    int64_t start(int64_t first_output) override;
    size_t pull(out_ports y, size_t most) override;
    size_t wanted(size_t outputs) override;
    void push(in_ports x, size_t count) override { d_inputs.append(x, count); }

private:
    int64_t oldest_input() const { return (d_next_output >> 1) - d_reach / 2; }

    format d_format;
    simd::loops& d_loops;
    int64_t d_reach; // R
    size_t d_batch;
    delay_lines d_inputs;
    std::array<simd::fir_terms, 2> d_phases;
    volk::vector<float> d_scratch;
    int64_t d_next_output = 0;
};

} // namespace gr::farrow::detail
