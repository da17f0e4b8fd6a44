// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/scheduler/output_ports.h"

#include "blocks/scheduler/releases.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>

#include <climits>

namespace gr::farrow::detail {

namespace {

// No buffer is this large, and no user would pick this number.
constexpr int no_call_limit = INT_MAX - 12345;

} // namespace

output_ports::output_ports(block_kernel& kernel)
    : d_grids(kernel.grids()), d_arrays(kernel.ports().outputs.sizes.size()),
      d_width(kernel.ports().outputs.sizes[0] / sizeof(float)), d_levels(d_grids.size()),
      d_counts(d_grids.size())
{
    d_roomy.reserve(d_grids.size());
}

/// If the user has set no limit, GNU Radio sets one that cannot be told from theirs: the
/// size of the first port's buffer.
void output_ports::lift_call_limit(gr::block& block) const
{
    if (d_grids.size() > 1 && !block.is_set_max_noutput_items()) {
        block.set_max_noutput_items(no_call_limit);
    }
}

void output_ports::attach(gr::block& block, gr::logger& log)
{
    const auto detail = block.detail();
    d_connected = detail->noutputs();
    std::fill(d_arrays.begin(), d_arrays.end(), nullptr);
    size_t smallest = SIZE_MAX;
    for (size_t g = 0; g < d_grids.size(); ++g) {
        d_counts[g].written = static_cast<int64_t>(block.nitems_written(g));
        smallest = std::min<size_t>(smallest, detail->output(g)->bufsize());
    }
    d_roomy.clear();
    for (size_t g = 0; g < d_grids.size() && block.max_noutput_items() == no_call_limit;
         ++g) {
        gr::buffer* buffer = detail->output(g).get();
        if (buffer->bufsize() > smallest &&
            buffer->get_mapping_type() == gr::buffer_mapping_type::double_mapped &&
            may_use(internal::extra_room, log)) {
            d_roomy.emplace_back(g, buffer);
        }
    }
}

void output_ports::begin_call(const gr_vector_void_star& out, size_t capacity)
{
    std::transform(out.begin(), out.end(), d_arrays.begin(),
                   [](void* array) { return static_cast<float*>(array); });
    std::fill(d_levels.begin(), d_levels.end(), output_space::level{ 0, capacity });
    // The scheduler offers every port the room of the fullest, so a slow port's small
    // buffer would cut a fast one's calls short.
    for (const auto& [port, buffer] : d_roomy) {
        const gr::thread::scoped_lock lock(*buffer->mutex());
        const size_t room =
            std::min<size_t>(buffer->space_available(), buffer->bufsize() / 2);
        d_levels[port].capacity = std::max(capacity, room);
    }
}

bool output_ports::made_any() const
{
    for (size_t g = 0; g < d_grids.size(); ++g) {
        if (made_on(g) > 0) {
            return true;
        }
    }
    return false;
}

bool output_ports::any_is_full() const
{
    return std::any_of(d_levels.begin(), d_levels.end(),
                       [](const auto& level) { return level.room() == 0; });
}

uint64_t output_ports::offset_of(size_t port, int64_t output) const
{
    const size_t g = grid_number(port);
    return d_counts[g].written + static_cast<int64_t>(d_levels[g].filled) -
           (d_grids[g]->next_output() - output);
}

int output_ports::end_call(gr::block& block)
{
    for (size_t g = 0; g < d_grids.size(); ++g) {
        const auto count = static_cast<int>(d_levels[g].filled);
        d_counts[g].written += count;
        if (d_grids.size() == 1) {
            return count;
        }
        if (count > 0) {
            block.produce(static_cast<int>(g), count);
        }
    }
    return gr::block::WORK_CALLED_PRODUCE;
}

} // namespace gr::farrow::detail
