// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/scheduler/stream_graph.h"

#include <gnuradio/buffer_reader.h>

namespace gr::farrow::detail {

/// One buffer on the way from a block to a sink, as its reader sees it. Counts are in the
/// first block's outputs.
class queue_gauge
{
public:
    queue_gauge(const stream_graph::node& node, int input, double scale);

    struct reading {
        double waiting;
        double taken; ///< since the start
        bool is_done;
    };
    reading read() const;

    /// What must be waiting before the reader takes any, as far as it says.
    double piece() const { return d_piece; }
    bool is_a_switch() const { return d_is_a_switch; }
    /// The most that the reader may have taken, and have yet to pass on.
    double most_inside() const { return d_inside; }

private:
    gr::buffer_reader_sptr d_reader;
    double d_scale;
    double d_piece;
    double d_inside;
    bool d_is_a_switch;
};

/// The buffers of each path from a block to a sink. Call it from start(), once the
/// buffers are fitted.
std::vector<std::vector<queue_gauge>> paths_downstream(gr::block& block);

} // namespace gr::farrow::detail
