// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "random.h"

#include <gnuradio/blocks/vector_sink.h>
#include <gnuradio/farrow/any_filter.h>
#include <gnuradio/farrow/stream_options.h>
#include <gnuradio/top_block.h>

#include <functional>
#include <mutex>

/// A seeded flowgraph of our blocks and stock ones, with what it should give.
class random_graph
{
public:
    explicit random_graph(unsigned seed);

    /// Runs it to its end, and returns what went wrong, or nothing.
    std::string run();

private:
    /// What is done to a graph while it runs, beside commands that keep the counts.
    enum class upset { none, rates, restarts, locks };

    struct endpoint {
        gr::basic_block_sptr block;
        int port = 0;
    };
    struct probe {
        gr::blocks::vector_sink_c::sptr sink;
        size_t least;
        size_t most;
    };
    /// A block's counts, summed over restarts.
    struct account {
        gr::block_sptr block;
        int up;
        int down;
        uint64_t read = 0;
        uint64_t written = 0;
    };
    struct optional_edge {
        endpoint from;
        endpoint to;
        bool connected;
    };

    // Each of these extends the graph from its end.
    void add_source();
    void add_stock();
    void add_rate_change();
    void add_delay();
    void add_banks();
    void add_tuner_bank();
    void add_combiner();
    void add_rejoining_paths();
    void add_synchroniser();
    void add_bridge();
    void add_display();
    void add_head();
    void add_card();
    void add_probe(size_t least, size_t most);

    void append(const gr::block_sptr& block);
    gr::block_sptr last() const
    {
        return std::dynamic_pointer_cast<gr::block>(d_end.block);
    }
    void scale(int up, int down);
    void add_optional(const endpoint& from, const endpoint& to);
    void add_command(const gr::block_sptr& block,
                     const std::string& key,
                     double low,
                     double high);
    gr::farrow::any_filter any_filter();
    size_t total() const;

    void reconnect();
    void add_up_counts();
    std::string faults() const;

    dice d_random;
    upset d_upset;
    gr::farrow::stream_options d_options;
    gr::top_block_sptr d_top = gr::make_top_block("random graph");
    std::mutex
        d_starting; // in GNU Radio, a message that is posted meanwhile races with start()
    endpoint d_end;
    std::vector<size_t> d_bursts; // their lengths at the end of the graph
    long d_marks = 0;
    bool d_may_gain = false; // silence, from a bridge
    bool d_may_lose = false; // by a Head, or by a bridge between two clocks
    std::vector<probe> d_probes;
    std::vector<account> d_accounts;
    std::vector<optional_edge> d_optional;
    std::vector<std::function<void(dice&)>> d_commands;
};
