// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stages/stage.h"
#include "kernel/stream/delay_lines.h"
#include "kernel/time/schedule.h"

#include <gnuradio/farrow/poly_filter.h>

namespace gr::farrow::detail {

/// The modified Farrow structure. For an output at time t in inputs, with t + N/2 = i +
/// mu,
///
///     y = sum over m of v_m[i] (2 mu - 1)^m,   v_m[i] = sum over j of c[m][j] x[i - j]
class direct_farrow final : public stage
{
public:
    /// `outputs` gives t + N/2 for each output.
    direct_farrow(const poly_filter& filter,
                  format samples,
                  simd::loops& loops,
                  schedule& outputs);

    int64_t start(int64_t first_output) override;
    size_t pull(out_ports y, size_t most) override;
    size_t wanted(size_t outputs) override;
    void push(in_ports x, size_t count) override { d_inputs.append(x, count); }

private:
    /// Evenly spaced outputs, placed from the first input of their tile.
    struct piece {
        simd::position first;
        simd::position step;
        size_t count;
    };

    struct lone_output {
        uint32_t input;
        uint32_t output;
        float centred_mu;
    };

    int64_t newest_input() { return d_schedule.seek(d_next).at(d_next).whole; }
    size_t gather_pieces(int64_t origin, size_t most);
    void evaluate(float* y);
    template <class Sample>
    void evaluate_lone(size_t count, float* y) const;

    format d_format;
    simd::loops& d_loops;
    schedule& d_schedule;
    simd::branch_bank d_bank;
    int64_t d_reach; // N - 1
    size_t d_tile;
    delay_lines d_inputs;
    volk::vector<float> d_branches;
    std::vector<piece> d_pieces;
    std::vector<lone_output> d_lone;
    int64_t d_next = 0;
};

} // namespace gr::farrow::detail
