// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

#include <cmath>

namespace gr::farrow::detail {

/// One of our blocks, as a part of the paths through a flowgraph.
///
/// A writer stops when its slowest reader is a buffer behind. So where paths part and
/// meet again, the buffers at the fork must hold all that the longest path looks ahead,
/// or the graph hangs.
class path_member
{
public:
    /// In its inputs.
    virtual double look_ahead() const = 0;
    /// An output port's rate over the input's.
    virtual double output_ratio(int port) const = 0;
    /// How many inputs further a port looks ahead than the block's quickest.
    virtual double lag(int port) const = 0;

    /// Whether `make_room_for_rejoining_paths` has covered it since the graph was last
    /// connected.
    bool paths_checked = true;
    /// The look-ahead that the buffers allow it.
    double most_look_ahead = HUGE_VAL;

protected:
    ~path_member() = default;
};

/// Enlarges the buffers that are too small, in all of the graph that `block` is connected
/// to, or logs why it cannot. Call it from start(): the whole graph is connected then,
/// and the scheduler runs no block until all have started.
void make_room_for_rejoining_paths(gr::block& block, gr::logger& log);

} // namespace gr::farrow::detail
