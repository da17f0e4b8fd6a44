// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/scheduler/neighbours.h"

#include <gnuradio/prefs.h>

#include <boost/core/demangle.hpp>

#include <algorithm>

namespace gr::farrow::detail {

namespace {

/// By class, since a block's name is its author's choice.
bool is_one_of(const gr::block& block, std::initializer_list<const char*> classes)
{
    const std::string name = boost::core::demangle(typeid(block).name());
    return std::any_of(classes.begin(), classes.end(), [&](const char* start) {
        return name.find(start) != std::string::npos;
    });
}

} // namespace

bool takes_large_calls(const stream_graph::node& node)
{
    return node.ours != nullptr ||
           is_one_of(*node.block,
                     { "gr::blocks::copy_impl", "gr::blocks::file_sink_impl",
                       "gr::blocks::file_source_impl", "gr::blocks::head_impl",
                       "gr::blocks::null_", "gr::blocks::vector_sink_impl",
                       "gr::blocks::vector_source_impl", "gr::soapy::", "gr::uhd::" });
}

bool switches_paths(const stream_graph::node& node)
{
    return is_one_of(*node.block,
                     { "gr::blocks::copy_impl", "gr::blocks::selector_impl" });
}

int usual_size(const stream_graph& graph, const stream_graph::node& writer, int port)
{
    gr::block& block = *writer.block;
    const long bytes =
        2 * gr::prefs::singleton()->get_long("DEFAULT", "buffer_size", 32768);
    long items = bytes / block.output_signature()->sizeof_stream_item(port);
    // Some releases leave the size that they made here, which is never less.
    const long most = block.max_output_buffer(port);
    const long least = writer.ours != nullptr ? writer.ours->users_min_buffer(port)
                                              : block.min_output_buffer(port);
    items = most > 0 && most < items ? most : std::max(items, least);
    auto size = static_cast<double>(std::max(items, 2L * block.output_multiple()));
    for (const auto& edge : writer.edges) {
        if (const auto& reader = graph.nodes[edge.to];
            edge.port == port && reader.ours == nullptr) {
            size = std::max(size, 2 * (reader.piece() + reader.block->history()));
        }
    }
    return static_cast<int>(std::min(size, 0x1p30));
}

} // namespace gr::farrow::detail
