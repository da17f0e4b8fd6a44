// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <climits>
#include <cmath>

namespace gr::farrow::detail {

/// One of our blocks, as those who walk the flowgraph at a start see it.
class graph_member
{
public:
    /// In its inputs.
    virtual double look_ahead() const { return 0; }
    /// How much further it may come to look while it runs.
    virtual double reserve() const { return 0; }
    /// The inputs that it may leave in the buffer, to take them as a batch.
    virtual double batch() const { return 0; }
    /// An output port's rate over the input's.
    virtual double output_ratio(int /*port*/) const { return 1; }
    /// Where its inputs differ in rate, all of this counts in the fastest's: its rate
    /// over an input's.
    virtual double input_scale(int /*input*/) const { return 1; }

    /// How many inputs further a port looks ahead than the block's quickest.
    virtual double lag(int /*port*/) const { return 0; }
    /// If it had to guess its rate, the seconds that each of its buffers may hold.
    virtual double guessed_seconds() const { return 0; }
    /// What `min_output_buffer` was before the block changed it.
    virtual long users_min_buffer(int /*port*/) { return -1; }

    /// As check_topology was last told.
    int connected_inputs = INT_MAX;
    /// Whether `fit_buffers` has covered it since the graph was last connected.
    bool is_fitted = true;
    /// Whether its outputs must line up with another path from the same fork.
    bool rejoins = false;
    /// The look-ahead, with the batch, that the buffers allow it.
    double most_look_ahead = HUGE_VAL;

protected:
    ~graph_member() = default;
};

} // namespace gr::farrow::detail
