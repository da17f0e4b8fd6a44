// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/buffer_reader.h>

namespace gr::farrow::detail {

/// The buffers between a block and its sinks, as far as the blocks between have fixed
/// rates. Counts are in the first block's outputs.
class downstream
{
public:
    /// Call it once the buffers are made.
    void attach(gr::block& block);

    /// The outputs that are still on their way to the slowest sink.
    double queued() const;
    /// The most that a path must hold before its sink gets any.
    double needed() const { return d_needed; }
    /// Whether a path ends at a block that may need any amount.
    bool has_unknown_end() const { return d_has_unknown_end; }

private:
    struct link {
        gr::buffer_reader_sptr reader;
        double scale; // outputs for each of its items
    };
    using path = std::vector<link>;

    void follow(gr::block& block, const path& before, double scale, double needed);

    std::vector<path> d_paths;
    double d_needed = 0;
    bool d_has_unknown_end = false;
};

} // namespace gr::farrow::detail
