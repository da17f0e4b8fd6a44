// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/stages/stage_list.h"

#include "kernel/stages/plan.h"

namespace gr::farrow::detail {

namespace {

constexpr size_t link_floats = 2 * batch_floats;

} // namespace

stage_list::stage_list(const stage_plan::surroundings& chain,
                       const std::vector<stage_loops>& loops)
    : d_format(chain.samples), d_link_samples(link_floats / d_format.width)
{
    for (const auto& filter : chain.whole.stages) {
        link& added = d_links.emplace_back();
        added.filter = filter->make(chain, loops[d_links.size() - 1]);
        if (d_links.size() > 1) {
            added.buffer.resize(d_format.streams * link_floats);
            for (size_t s = 0; s < d_format.streams; ++s) {
                added.arrays.push_back(&added.buffer[s * link_floats]);
            }
        }
    }
}

void stage_list::start(int64_t first_output)
{
    d_next_input = first_output;
    for (auto it = d_links.rbegin(); it != d_links.rend(); ++it) {
        d_next_input = it->filter->start(d_next_input);
    }
}

size_t stage_list::pull(size_t index, input_source& from, out_ports y, size_t most)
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
    if (done < most && !from.has_more_soon() && here.filter->drain()) {
        done += here.filter->pull(y.after(done * d_format.width), most - done);
    }
    return done;
}

} // namespace gr::farrow::detail
