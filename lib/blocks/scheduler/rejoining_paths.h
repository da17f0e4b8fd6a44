// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/scheduler/stream_graph.h"

namespace gr::farrow::detail {

/// The paths from one block. Times are in its inputs.
///
/// A writer stops when its slowest reader is a buffer behind. So where paths part and
/// meet again, the buffers at the fork must hold all that the longest path looks ahead,
/// or the graph hangs.
class paths_from
{
public:
    paths_from(const stream_graph& graph, size_t fork);

    /// The longest wait where the paths from a port meet another branch. Negative if they
    /// do not, or if none of ours is on the way.
    double wait_at(int port) const;

    /// Tells our blocks on the way to a join that they are, and by how much the wait may
    /// grow.
    void allow(double spare) const;

private:
    struct arrival {
        double rate = 0;
        double wait = 0;
        int branch = 0; ///< one of the fork's edges that leads here
        bool passes_ours = false;
        bool is_join = false;
        double wait_at_join = -1;
    };

    void arrive(size_t node, const arrival& next);
    bool leads_to_join(const stream_graph::edge& edge) const
    {
        return d_reached[edge.to].wait_at_join >= 0;
    }

    const stream_graph& d_graph;
    size_t d_fork;
    std::vector<arrival> d_reached;
};

} // namespace gr::farrow::detail
