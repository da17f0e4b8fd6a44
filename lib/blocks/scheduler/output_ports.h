// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stream/block_kernel.h"

#include <gnuradio/block.h>

namespace gr::farrow::detail {

/// A block's output buffers during a call, and how many samples each has had.
class output_ports
{
public:
    explicit output_ports(block_kernel& kernel);

    /// Call it from check_topology, which comes just before the buffers are made.
    void lift_call_limit(gr::block& block) const;
    /// After a start.
    void attach(gr::block& block, gr::logger& log);
    /// Those that are connected.
    size_t size() const { return d_connected; }
    size_t grids() const { return d_grids.size(); }
    size_t grid_number(size_t port) const { return d_grids.size() == 1 ? 0 : port; }
    output_grid& grid_of(size_t port) const { return *d_grids[grid_number(port)]; }

    void begin_call(const gr_vector_void_star& out, size_t capacity);
    /// Where the kernel's next outputs go.
    output_space begin_step()
    {
        for (size_t g = 0; g < d_grids.size(); ++g) {
            d_counts[g].before_step = d_levels[g].filled;
        }
        return { d_arrays.data(), d_levels.data(), d_width };
    }
    /// Since `begin_step`.
    size_t made_on(size_t grid) const
    {
        return d_levels[grid].filled - d_counts[grid].before_step;
    }
    bool made_any() const;
    bool any_is_full() const;
    /// The scheduler's number for an output that the kernel has given in this call.
    uint64_t offset_of(size_t port, int64_t output) const;
    /// Returns what general_work must.
    int end_call(gr::block& block);

private:
    struct counts {
        int64_t written = 0; ///< before this call, as the scheduler counts
        size_t before_step = 0;
    };

    std::vector<output_grid*> d_grids;
    std::vector<float*> d_arrays; // null for a port that is not connected
    size_t d_width;
    size_t d_connected = 0;
    std::vector<output_space::level> d_levels;
    std::vector<counts> d_counts;
    // The ports whose buffers are larger than the smallest.
    std::vector<std::pair<size_t, gr::buffer*>> d_roomy;
};

} // namespace gr::farrow::detail
