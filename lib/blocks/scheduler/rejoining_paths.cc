// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/scheduler/rejoining_paths.h"

#include <algorithm>

namespace gr::farrow::detail {

paths_from::paths_from(const stream_graph& graph, size_t fork)
    : d_graph(graph), d_fork(fork)
{
    const auto& first = graph.nodes[fork];
    if (first.edges.size() < 2) {
        return;
    }
    const auto scale_at = [&](const stream_graph::edge& edge) {
        return graph.nodes[edge.to].input_scale(edge.input);
    };
    d_reached.resize(graph.nodes.size());
    for (size_t i = 0; i < first.edges.size(); ++i) {
        const int port = first.edges[i].port;
        const double lag = first.ours != nullptr ? first.ours->lag(port) : 0;
        arrive(first.edges[i].to, { first.ratio(port) * scale_at(first.edges[i]), lag,
                                    static_cast<int>(i), lag > 0 });
    }
    for (size_t n = fork + 1; n < d_reached.size(); ++n) {
        const auto& node = graph.nodes[n];
        const arrival here = d_reached[n];
        for (size_t i = 0; here.rate > 0 && i < node.edges.size(); ++i) {
            arrive(node.edges[i].to,
                   { here.rate * node.ratio(node.edges[i].port) * scale_at(node.edges[i]),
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

void paths_from::arrive(size_t node, const arrival& next)
{
    arrival& here = d_reached[node];
    if (here.rate == 0) {
        here = next;
        return;
    }
    here.is_join = here.is_join || here.branch != next.branch;
    here.passes_ours = here.passes_ours || next.passes_ours;
    here.wait = std::max(here.wait, next.wait);
    // The block that joins them may want many samples at once, as a display does.
    here.wait_at_join = here.is_join && here.passes_ours
                            ? here.wait + d_graph.nodes[node].piece() / here.rate
                            : -1;
}

double paths_from::wait_at(int port) const
{
    double wait = -1;
    for (const auto& edge : d_graph.nodes[d_fork].edges) {
        if (edge.port == port && !d_reached.empty()) {
            wait = std::max(wait, d_reached[edge.to].wait_at_join);
        }
    }
    return wait;
}

void paths_from::allow(double spare) const
{
    for (size_t n = d_fork; n < d_reached.size(); ++n) {
        graph_member* ours = d_graph.nodes[n].ours;
        const auto& edges = d_graph.nodes[n].edges;
        if (ours == nullptr) {
            continue;
        }
        // The fork itself matters only where its ports are out of step.
        const bool rejoins =
            std::any_of(edges.begin(), edges.end(), [&](const auto& edge) {
                return leads_to_join(edge) &&
                       (n == d_fork ? ours->lag(edge.port) > 0 : d_reached[n].rate > 0);
            });
        ours->rejoins = ours->rejoins || rejoins;
        if (rejoins && n > d_fork) {
            ours->most_look_ahead = std::min(
                ours->most_look_ahead, ours->look_ahead() + ours->reserve() +
                                           ours->batch() + spare * d_reached[n].rate);
        }
    }
}

} // namespace gr::farrow::detail
