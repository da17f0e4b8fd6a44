// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/scheduler/stream_graph.h"

#include "blocks/scheduler/port_changes.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

namespace gr::farrow::detail {

stream_graph::stream_graph(gr::block& member)
{
    std::vector<gr::block_sptr> found{ std::dynamic_pointer_cast<gr::block>(
        member.shared_from_this()) };
    while (!found.empty()) {
        const auto block = std::move(found.back());
        found.pop_back();
        add_with_sources(block, found);
    }
    for (size_t to = 0; to < nodes.size(); ++to) {
        const auto ports = nodes[to].block->detail();
        for (int input = 0; input < ports->ninputs(); ++input) {
            const auto buffer = ports->input(input)->buffer();
            node& from = nodes[place_of(*buffer->link())];
            for (int port = 0; port < from.block->detail()->noutputs(); ++port) {
                if (from.block->detail()->output(port) == buffer) {
                    from.edges.push_back({ port, to, input });
                    break;
                }
            }
        }
    }
}

void stream_graph::add_with_sources(const gr::block_sptr& block,
                                    std::vector<gr::block_sptr>& readers)
{
    if (!d_places.emplace(block.get(), 0).second) {
        return;
    }
    auto* ours = dynamic_cast<graph_member*>(block.get());
    if (ours != nullptr) {
        drop_stale_inputs(*block, ours->connected_inputs);
    }
    const auto ports = block->detail();
    for (int port = 0; port < ports->ninputs(); ++port) {
        add_with_sources(ports->input(port)->buffer()->link(), readers);
    }
    d_places[block.get()] = nodes.size();
    nodes.push_back({ block, ours, {} });
    for (int port = 0; port < ports->noutputs(); ++port) {
        const auto buffer = ports->output(port);
        for (size_t i = 0; i < buffer->nreaders(); ++i) {
            readers.push_back(buffer->reader(i)->link());
        }
    }
}

} // namespace gr::farrow::detail
