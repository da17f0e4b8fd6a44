// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/stages/chain.h"

namespace gr::farrow::detail {

namespace {

constexpr size_t link_floats = 2 * batch_floats;

} // namespace

chain::chain(std::shared_ptr<const plan> filters,
             format samples,
             std::unique_ptr<simd::loops> loops)
    : d_plan(std::move(filters)), d_format(samples), d_loops(std::move(loops)),
      d_schedule(d_plan->grids()), d_link_samples(link_floats / samples.width)
{
    for (const auto& filter : d_plan->stages) {
        add(filter->make({ *d_plan, samples, *d_loops, d_schedule }));
    }
}

void chain::add(std::unique_ptr<stage> filter)
{
    link& added = d_links.emplace_back();
    added.filter = std::move(filter);
    if (d_links.size() > 1) {
        added.buffer.resize(d_format.streams * link_floats);
        for (size_t s = 0; s < d_format.streams; ++s) {
            added.arrays.push_back(&added.buffer[s * link_floats]);
        }
    }
}

void chain::start(const knot& time, int64_t first_output)
{
    d_schedule.begin(time);
    d_ratio = time.pace.ratio;
    d_next_input = first_output;
    for (auto it = d_links.rbegin(); it != d_links.rend(); ++it) {
        d_next_input = it->filter->start(d_next_input);
    }
}

size_t chain::pull(size_t index, source& from, out_ports y, size_t most)
{
    const link& here = d_links[index];
    size_t done = here.filter->pull(y, most);
    for (bool dry = false;
         done < most && !dry && (index > 0 || from.may_have(d_next_input));) {
        size_t count = here.filter->wanted(most - done);
        in_ports x{ here.arrays.data() };
        if (index == 0) {
            count = from.read(d_next_input, count, x);
            d_next_input += static_cast<int64_t>(count);
        } else {
            const size_t asked = std::min(count, d_link_samples);
            count = pull(index - 1, from, { here.arrays.data() }, asked);
            dry = count < asked;
        }
        if (count == 0) {
            break;
        }
        here.filter->push(x, count);
        done += here.filter->pull(y.after(done * d_format.width), most - done);
    }
    return done;
}

} // namespace gr::farrow::detail
