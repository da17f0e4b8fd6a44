// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/stream/stream_array.h"

#include <array>

namespace gr::farrow::detail {

stream_array::stream_array(std::vector<std::unique_ptr<block_kernel>> copies)
    : block_kernel(copies[0]->decoder().times(copies.size()),
                   copies[0]->encoder().times(copies.size())),
      d_copies(std::move(copies)), d_outputs(first().ports().outputs.sizes.size()),
      d_grids(first().grids().size()), d_levels(d_grids), d_rooms(d_grids)
{
}

port_list stream_array::ports() const
{
    port_list list = first().ports();
    auto& inputs = list.inputs.sizes;
    inputs.insert(inputs.begin(), d_copies.size() - 1, int{ inputs[0] });
    list.outputs.sizes.resize(d_copies.size() * d_outputs, int{ list.outputs.sizes[0] });
    return list;
}

std::vector<output_grid*> stream_array::grids()
{
    std::vector<output_grid*> all = first().grids();
    for (size_t s = 1; s < d_copies.size() && d_grids > 1; ++s) {
        const auto more = d_copies[s]->grids();
        all.insert(all.end(), more.begin(), more.end());
    }
    return all;
}

bool stream_array::apply_changes()
{
    return std::all_of(d_copies.begin(), d_copies.end(),
                       [](const auto& copy) { return copy->apply_changes(); });
}

/// Calls run(stream, space) for each, with the room of the fullest.
template <class Run>
void stream_array::run_each(const output_space& out, const Run& run)
{
    const size_t stride = d_grids > 1 ? d_grids : 0;
    for (size_t g = 0; g < d_grids; ++g) {
        d_rooms[g] = SIZE_MAX;
        for (size_t s = 0; s < d_copies.size(); ++s) {
            d_rooms[g] = std::min(d_rooms[g], out.levels[s * stride + g].room());
        }
    }
    const size_t filled = out.levels->filled;
    for (size_t s = 0; s < d_copies.size(); ++s) {
        output_space::level* own = out.levels + s * stride;
        for (size_t g = 0; g < d_grids; ++g) {
            const size_t start = stride > 0 ? own[g].filled : filled;
            d_levels[g] = { start, start + d_rooms[g] };
        }
        run(s, output_space{ out.arrays + s * d_outputs, d_levels.data(), out.width });
        for (size_t g = 0; g < d_grids; ++g) {
            own[g].filled = d_levels[g].filled;
        }
    }
}

size_t stream_array::run(const float* const* in, size_t count, const output_space& out)
{
    size_t consumed = 0;
    run_each(out, [&](size_t s, const output_space& space) {
        const std::array own{ in[s], in[d_copies.size()] };
        consumed = d_copies[s]->run(own.data(), count, space);
    });
    return consumed;
}

void stream_array::run_tail(const output_space& out)
{
    run_each(out,
             [&](size_t s, const output_space& space) { d_copies[s]->run_tail(space); });
}

void stream_array::set_clock(clock_time now, double rate)
{
    for (const auto& copy : d_copies) {
        copy->set_clock(now, rate);
    }
}

void stream_array::reset()
{
    for (const auto& copy : d_copies) {
        copy->reset();
    }
}

void stream_array::start_at(int64_t input)
{
    for (const auto& copy : d_copies) {
        copy->start_at(input);
    }
}

void stream_array::settle()
{
    for (const auto& copy : d_copies) {
        copy->settle();
    }
}

} // namespace gr::farrow::detail
