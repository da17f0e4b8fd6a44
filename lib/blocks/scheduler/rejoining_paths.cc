// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/scheduler/rejoining_paths.h"

#include "blocks/scheduler/releases.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_double_mapped.h>
#include <gnuradio/buffer_reader.h>

#include <chrono>
#include <cmath>
#include <map>
#include <mutex>
#include <thread>
#include <unordered_map>

namespace gr::farrow::detail {

namespace {

constexpr double most_bytes = 1 << 30; // for one fork

/// The blocks that are joined to one by streams, each after those that feed it.
class stream_graph
{
public:
    struct edge {
        int port; ///< of the block that it leaves
        size_t to;
    };
    struct node {
        gr::block_sptr block;
        path_member* ours;
        std::vector<edge> edges;

        double ratio(int port) const
        {
            return ours != nullptr ? ours->output_ratio(port) : block->relative_rate();
        }
        /// Any block also waits for the inputs of its next few outputs.
        double look_ahead() const
        {
            return ours != nullptr ? ours->look_ahead() + 2 / ratio(0) + 2
                                   : block->output_multiple() / block->relative_rate();
        }
    };

    explicit stream_graph(const gr::block_sptr& member)
    {
        std::vector<gr::block_sptr> found{ member };
        while (!found.empty()) {
            const auto block = std::move(found.back());
            found.pop_back();
            add_with_sources(block, found);
        }
        for (node& from : nodes) {
            for_each_reader(*from.block, [&](int port, const gr::block_sptr& reader) {
                from.edges.push_back({ port, d_places.at(reader.get()) });
            });
        }
    }

    /// GNU Radio maps a buffer twice at an address that it has just freed. If a new
    /// thread's stack lands there first, it logs an error and tries again.
    void let_threads_start() const
    {
        std::this_thread::sleep_until(d_found_at + (nodes.size() + 30) *
                                                       std::chrono::microseconds(100));
    }

    std::vector<node> nodes;

private:
    template <class Visit>
    static void for_each_reader(gr::block& block, const Visit& visit)
    {
        for (int port = 0; port < block.detail()->noutputs(); ++port) {
            const auto buffer = block.detail()->output(port);
            for (size_t i = 0; i < buffer->nreaders(); ++i) {
                visit(port, buffer->reader(i)->link());
            }
        }
    }

    void add_with_sources(const gr::block_sptr& block,
                          std::vector<gr::block_sptr>& readers)
    {
        if (!d_places.emplace(block.get(), 0).second) {
            return;
        }
        for (int port = 0; port < block->detail()->ninputs(); ++port) {
            add_with_sources(block->detail()->input(port)->buffer()->link(), readers);
        }
        d_places[block.get()] = nodes.size();
        nodes.push_back({ block, dynamic_cast<path_member*>(block.get()), {} });
        for_each_reader(*block, [&](int /*port*/, const gr::block_sptr& reader) {
            readers.push_back(reader);
        });
    }

    std::unordered_map<const gr::block*, size_t> d_places;
    std::chrono::steady_clock::time_point d_found_at = std::chrono::steady_clock::now();
};

/// The paths from one block. Times are in its inputs.
class paths_from
{
public:
    paths_from(const stream_graph& graph, size_t fork)
        : d_graph(graph), d_fork(fork), d_reached(graph.nodes.size())
    {
        const auto& first = graph.nodes[fork];
        for (size_t i = 0; i < first.edges.size(); ++i) {
            const int port = first.edges[i].port;
            const double lag = first.ours != nullptr ? first.ours->lag(port) : 0;
            arrive(first.edges[i].to,
                   { first.ratio(port), lag, static_cast<int>(i), lag > 0 });
        }
        for (size_t n = fork + 1; n < d_reached.size(); ++n) {
            const auto& node = graph.nodes[n];
            const arrival here = d_reached[n];
            for (size_t i = 0; here.rate > 0 && i < node.edges.size(); ++i) {
                arrive(node.edges[i].to,
                       { here.rate * node.ratio(node.edges[i].port),
                         here.wait + node.look_ahead() / here.rate, here.branch,
                         here.passes_ours || node.ours != nullptr });
            }
        }
        for (size_t n = d_reached.size(); n-- > fork + 1;) {
            for (const auto& edge : graph.nodes[n].edges) {
                d_reached[n].wait_at_join =
                    std::max(d_reached[n].wait_at_join, d_reached[edge.to].wait_at_join);
            }
        }
    }

    /// The longest wait where this block's outputs meet another branch. Negative if they
    /// do not, or if none of ours is on the way.
    double wait_at_join(size_t node) const { return d_reached[node].wait_at_join; }

    /// Tells our blocks on the way to a join by how much the wait may grow.
    void allow(double spare) const
    {
        for (size_t n = d_fork + 1; n < d_reached.size(); ++n) {
            path_member* ours = d_graph.nodes[n].ours;
            const auto& edges = d_graph.nodes[n].edges;
            if (ours != nullptr && d_reached[n].rate > 0 &&
                std::any_of(edges.begin(), edges.end(), [&](const auto& edge) {
                    return wait_at_join(edge.to) >= 0;
                })) {
                ours->most_look_ahead =
                    std::min(ours->most_look_ahead,
                             ours->look_ahead() + spare * d_reached[n].rate);
            }
        }
    }

private:
    struct arrival {
        double rate = 0;
        double wait = 0;
        int branch = 0; ///< one of the fork's edges that leads here
        bool passes_ours = false;
        bool is_join = false;
        double wait_at_join = -1;
    };

    void arrive(size_t node, const arrival& next)
    {
        arrival& here = d_reached[node];
        if (here.rate == 0) {
            here = next;
            return;
        }
        here.is_join = here.is_join || here.branch != next.branch;
        here.passes_ours = here.passes_ours || next.passes_ours;
        here.wait = std::max(here.wait, next.wait);
        here.wait_at_join = here.is_join && here.passes_ours ? here.wait : -1;
    }

    const stream_graph& d_graph;
    size_t d_fork;
    std::vector<arrival> d_reached;
};

void replace_buffer(gr::block& writer, int port, int items)
{
    const auto old = writer.detail()->output(port);
    const auto larger = gr::buffer_double_mapped::make_buffer(
        items, old->get_sizeof_item(), old->get_downstream_lcm_nitems(),
        old->get_max_reader_output_multiple(), old->link());
    larger->set_transfer_type(gr::transfer_type::HOST_TO_HOST);
    std::vector<gr::block_sptr> readers;
    readers.reserve(old->nreaders());
    for (size_t i = 0; i < old->nreaders(); ++i) {
        readers.push_back(old->reader(i)->link());
    }
    for (const auto& reader : readers) {
        for (int input = 0; input < reader->detail()->ninputs(); ++input) {
            if (const auto was = reader->detail()->input(input); was->buffer() == old) {
                reader->detail()->set_input(
                    input,
                    gr::buffer_add_reader(larger, static_cast<int>(reader->history()) - 1,
                                          reader, static_cast<int>(was->sample_delay())));
            }
        }
    }
    writer.detail()->set_output(port, larger);
}

void make_room_at(const stream_graph& graph, size_t fork, gr::logger& log)
{
    const auto& node = graph.nodes[fork];
    const paths_from paths(graph, fork);
    double bytes = 0;
    double spare = HUGE_VAL;
    std::map<int, double> waits; // the longest from each port that leads to a join
    for (const auto& edge : node.edges) {
        if (const double wait = paths.wait_at_join(edge.to); wait >= 0) {
            waits[edge.port] = std::max(waits[edge.port], wait);
        }
    }
    for (const auto& [port, wait] : waits) {
        const double ratio = node.ratio(port);
        const double needed = wait * ratio;
        const auto buffer = node.block->detail()->output(port);
        // The rest of the buffer is the room in which the blocks work.
        if (const double size = buffer->bufsize(); size < 1.25 * needed + 64) {
            const double items = std::ceil(size + 1.5 * needed);
            bytes += items * static_cast<double>(buffer->get_sizeof_item());
            const bool is_plain =
                buffer->get_mapping_type() == gr::buffer_mapping_type::double_mapped;
            const char* obstacle = !is_plain            ? "is a custom one"
                                   : bytes > most_bytes ? "would take over 1 GiB"
                                   : !may_use(internal::buffer_swap, log)
                                       ? "cannot be replaced on this release of GNU Radio"
                                       : nullptr;
            if (obstacle == nullptr) {
                graph.let_threads_start();
                replace_buffer(*node.block, port, static_cast<int>(items));
            } else {
                log.error(
                    "the flowgraph may hang: paths from {} meet again, and one looks "
                    "{:.0f} samples ahead, "
                    "but its buffer holds {:.0f} and {}. Call "
                    "set_min_output_buffer({:.0f}) on that block, or shorten the filters",
                    node.block->alias(), needed, size, obstacle, items);
            }
        }
        spare = std::min(spare, (node.block->detail()->output(port)->bufsize() - needed) /
                                    ratio);
    }
    paths.allow(std::max(spare, 0.0));
}

} // namespace

void make_room_for_rejoining_paths(gr::block& block, gr::logger& log)
{
    static std::mutex mutex;
    const std::lock_guard lock(mutex);
    if (dynamic_cast<path_member&>(block).paths_checked) {
        return;
    }
    const stream_graph graph(
        std::dynamic_pointer_cast<gr::block>(block.shared_from_this()));
    for (const auto& node : graph.nodes) {
        if (node.ours != nullptr) {
            node.ours->paths_checked = true;
            node.ours->most_look_ahead = HUGE_VAL;
        }
    }
    for (size_t n = 0; n < graph.nodes.size(); ++n) {
        if (graph.nodes[n].edges.size() > 1) {
            make_room_at(graph, n, log);
        }
    }
}

} // namespace gr::farrow::detail
