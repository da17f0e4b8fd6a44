// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/scheduler/downstream.h"

#include "blocks/scheduler/metered_buffer.h"
#include "blocks/scheduler/neighbours.h"

#include <gnuradio/block_detail.h>

namespace gr::farrow::detail {

namespace {

using gauge_path = std::vector<queue_gauge>;

void follow(const stream_graph& graph,
            const stream_graph::node& from,
            const gauge_path& before,
            double scale,
            std::vector<gauge_path>& found)
{
    constexpr size_t most_paths = 256; // forks that meet again multiply them
    if (!before.empty() && (from.edges.empty() || found.size() >= most_paths)) {
        found.push_back(before);
        return;
    }
    for (const auto& edge : from.edges) {
        const double after = scale / from.ratio(edge.port);
        gauge_path longer = before;
        longer.emplace_back(graph.nodes[edge.to], edge.input, after);
        follow(graph, graph.nodes[edge.to], longer,
               after / graph.nodes[edge.to].input_scale(edge.input), found);
    }
}

} // namespace

queue_gauge::queue_gauge(const stream_graph::node& node, int input, double scale)
    : d_reader(node.block->detail()->input(input)), d_scale(scale),
      d_piece(scale * (node.piece() + node.block->history() - 1)),
      d_inside(node.ours != nullptr ? scale * node.ours->look_ahead() : 0),
      d_is_a_switch(switches_paths(node))
{
}

queue_gauge::reading queue_gauge::read() const
{
    const gr::thread::scoped_lock lock(*d_reader->mutex());
    return { d_scale * items_waiting(*d_reader),
             d_scale * static_cast<double>(d_reader->nitems_read()), d_reader->done() };
}

std::vector<gauge_path> paths_downstream(gr::block& block)
{
    const stream_graph graph(block);
    std::vector<gauge_path> found;
    follow(graph, graph.nodes[graph.place_of(block)], {}, 1, found);
    return found;
}

} // namespace gr::farrow::detail
