// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stages/stage.h"
#include "kernel/stream/delay_lines.h"
#include "kernel/time/schedule.h"

#include <gnuradio/farrow/poly_filter.h>

#include <memory>

namespace gr::farrow::detail {

/// The direct Farrow filter. For an output at time t in inputs, with t + N/2 = i + mu,
///
///     y = sum over j and m of c[m][j] (2 mu - 1)^m x[i - j]
///
/// This class keeps the inputs and finds each output's i and mu. The ways to work out the
/// sum are in direct_ways.h.
class direct_farrow : public stage
{
public:
    int64_t start(int64_t first_output) final;
    size_t pull(out_ports y, size_t most) final;
    size_t wanted(size_t outputs) final;
    void push(in_ports x, size_t count) override { d_inputs.append(x, count); }

protected:
    struct layout {
        size_t planes; ///< 1, or 2 to keep I and Q apart
        size_t tile;   ///< the most inputs whose outputs are made at once
        size_t batch;  ///< and that are taken at once
    };

    /// \param outputs gives t + N/2 for each output
    direct_farrow(size_t segments, format samples, layout sizes, schedule& outputs);

    /// Comes before the outputs whose windows start at the `span` inputs from x on.
    virtual void begin_tile(const float* /*x*/, size_t /*span*/) {}
    /// Outputs whose windows start at x[first + k * step], and at x[at[k]].
    virtual void evenly(const float* x,
                        simd::position first,
                        simd::position step,
                        size_t count,
                        float* y) = 0;
    virtual void
    listed(const float* x, const simd::place* at, size_t count, float* y) = 0;

    delay_lines& inputs() { return d_inputs; }
    format samples() const { return d_format; }

private:
    /// Outputs that are evenly spaced from the first input of their tile, or, with no
    /// step, the next of those listed.
    struct piece {
        simd::position first;
        simd::position step;
        size_t count;
    };

    int64_t newest_input() { return d_schedule.seek(d_next).at(d_next).whole; }
    size_t gather_pieces(int64_t origin, size_t most);
    bool take_run(int64_t origin, simd::position limit, size_t most, piece& next);
    void evaluate(const float* x, float* y);

    format d_format;
    schedule& d_schedule;
    int64_t d_reach; // N - 1
    size_t d_tile;
    size_t d_batch;
    delay_lines d_inputs;
    std::vector<piece> d_pieces;
    std::vector<simd::place> d_places;
    size_t d_span = 0; // of the pieces
    int64_t d_next = 0;
};

} // namespace gr::farrow::detail
