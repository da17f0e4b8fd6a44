// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/bridge/bridge.h"

namespace gr::farrow::detail {

/// Where a bridge's latest piece of signal lies in its input, for `tag_mapper`. The rates
/// are the nominal ones, and the outputs are numbered with the silence between pieces.
class piece_grid final : public output_grid, public port_map
{
public:
    explicit piece_grid(rates nominal) : d_nominal(nominal) {}

    void move_to(const bridge::piece& made, int64_t first, bool is_last)
    {
        d_piece = made;
        d_first = first;
        d_is_last = is_last;
    }

    std::vector<output_grid*> grids() override { return { this }; }
    rates applied_rates() const override { return d_nominal; }
    double look_ahead() const override { return 0; }
    bool finished() const override { return d_is_last; }
    int64_t outputs_for(int64_t count) const override
    {
        return std::llround(static_cast<double>(count) / d_piece.step);
    }
    int64_t next_output() const override
    {
        return d_first + static_cast<int64_t>(d_piece.count);
    }
    int64_t nearest_output(int64_t input) const override
    {
        return d_first + std::llround(-lead(d_first, input) / d_piece.step);
    }
    double lead(int64_t output, int64_t input) const override
    {
        return static_cast<double>(d_piece.input - input) + d_piece.lead +
               static_cast<double>(output - d_first) * d_piece.step;
    }

private:
    rates d_nominal;
    bridge::piece d_piece;
    int64_t d_first = 0;
    bool d_is_last = false;
};

} // namespace gr::farrow::detail
