// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/scheduler/graph_member.h"

#include <gnuradio/block.h>

#include <algorithm>
#include <unordered_map>

namespace gr::farrow::detail {

/// The blocks that are joined to one by streams, each after those that feed it.
class stream_graph
{
public:
    struct edge {
        int port; ///< of the block that it leaves
        size_t to;
        int input; ///< of the block that it enters
    };
    struct node {
        gr::block_sptr block;
        graph_member* ours;
        std::vector<edge> edges;

        double ratio(int port) const
        {
            return ours != nullptr ? ours->output_ratio(port) : block->relative_rate();
        }
        double input_scale(int input) const
        {
            return ours != nullptr ? ours->input_scale(input) : 1;
        }
        /// The inputs that it needs in its buffer, before it does anything.
        double piece() const
        {
            return ours != nullptr ? std::max(ours->batch(), 1.0)
                                   : block->output_multiple() / block->relative_rate();
        }
        /// Any block also waits for the inputs of its next few outputs.
        double look_ahead() const
        {
            return piece() + (ours != nullptr ? ours->look_ahead() + ours->reserve() +
                                                    2 / ratio(0) + 1
                                              : 0);
        }
    };

    /// Call it from start(): the whole graph is connected then, and the scheduler runs no
    /// block until all have started.
    explicit stream_graph(gr::block& member);
    size_t place_of(const gr::block& block) const { return d_places.at(&block); }

    std::vector<node> nodes;

private:
    void add_with_sources(const gr::block_sptr& block,
                          std::vector<gr::block_sptr>& readers);

    std::unordered_map<const gr::block*, size_t> d_places;
};

} // namespace gr::farrow::detail
