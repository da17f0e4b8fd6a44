// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stages/stage.h"
#include "kernel/stream/delay_lines.h"
#include "kernel/time/schedule.h"

#include <gnuradio/farrow/poly_filter.h>

namespace gr::farrow::detail {

/// The transposed Farrow structure. With input n at time u in outputs, u - N/2 = i + mu,
///
///     y[k] = sum over m and j of (-1)^m c[m][j] v_m[k - 1 - j]
///     v_m[i] = sum over the inputs in segment i of w[n] x[n] (2 mu - 1)^m
///
/// The weight w is the time that the input stands for, half of the way to each neighbour.
/// It comes first in a chain.
class transposed_farrow final : public stage
{
public:
    struct limits {
        double step; ///< in outputs, between two inputs
        size_t lead; ///< how many outputs before time zero it may start
    };

    /// `inputs` gives u - N/2 for each input.
    transposed_farrow(const poly_filter& filter,
                      limits most,
                      format samples,
                      simd::loops& loops,
                      schedule& inputs);

    int64_t start(int64_t first_output) override;
    size_t pull(out_ports y, size_t most) override;
    size_t wanted(size_t outputs) override;
    void push(in_ports x, size_t count) override;

private:
    void add_one(in_ports x, double mu, double weight);
    size_t add_listed(in_ports x, size_t most);
    void add_run(in_ports x, const fixed& position, const fixed& step, size_t count);
    void close_before(int64_t segment);

    /// Calls visit(sum so far, stored value) for every sum of a segment.
    template <class Visit>
    void for_each_sum(int64_t segment, const Visit& visit);

    format d_format;
    simd::loops& d_loops;
    schedule& d_schedule;
    int64_t d_segments;
    size_t d_branches;
    size_t d_batch; // of outputs
    double d_most_inputs;
    delay_lines d_sums; // of the closed segments; the open one is at the end
    simd::fir_terms d_terms;
    std::vector<double> d_open; // in double, since a segment may hold 10^6 inputs
    double d_last_step = 0;
    int64_t d_next_input = 0;
    int64_t d_next_output = 0;
};

} // namespace gr::farrow::detail
