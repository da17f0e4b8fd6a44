// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/chain.h"

#include "kernel/direct_farrow.h"
#include "kernel/fir_stages.h"
#include "kernel/transposed_farrow.h"

namespace gr::farrow::detail {

namespace {

constexpr size_t link_floats = 2 * batch_floats;

schedule::layout layout_of(const plan& filters)
{
    // An instant on a joint stays on its right, whichever way the steps to it were
    // rounded.
    const fixed nudge = fixed::of(0x1p-40);
    const fixed half = fixed{ filters.core.segments() }.scaled(-1);
    return { filters.transposed, filters.input_octaves(), filters.output_octaves(),
             filters.transposed ? fixed{} - half - nudge : half + nudge };
}

} // namespace

chain::chain(std::shared_ptr<const plan> filters,
             format samples,
             std::unique_ptr<simd::loops> loops)
    : d_plan(std::move(filters)), d_format(samples), d_loops(std::move(loops)),
      d_schedule(layout_of(*d_plan))
{
    for (const auto& taps : d_plan->halvers_before) {
        add(std::make_unique<fir_halver>(taps, samples, *d_loops));
    }
    if (const auto& taps = d_plan->doubler) {
        add(std::make_unique<fir_doubler>(*taps, samples, *d_loops));
    }
    if (d_plan->transposed) {
        add(std::make_unique<transposed_farrow>(d_plan->core, samples, *d_loops,
                                                d_schedule));
    } else {
        add(std::make_unique<direct_farrow>(d_plan->core, samples, *d_loops, d_schedule));
    }
    for (const auto& taps : d_plan->halvers_after) {
        add(std::make_unique<fir_halver>(taps, samples, *d_loops));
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
    while (done < most) {
        size_t count = here.filter->wanted(most - done);
        in_ports x{ here.arrays.data() };
        if (index == 0) {
            count = from.read(d_next_input, count, x);
            d_next_input += static_cast<int64_t>(count);
        } else {
            count = std::min(count, link_floats / d_format.width);
            count = pull(index - 1, from, { here.arrays.data() }, count);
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
