// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/rate/handover.h"

namespace gr::farrow::detail {

fading_chain::fading_chain(std::shared_ptr<const plan> filters,
                           format samples,
                           const simd::back_end& chosen,
                           double other_ns)
    : chain(std::move(filters), samples, chosen, other_ns),
      floats(new float[samples.streams * room * samples.width])
{
    for (size_t s = 0; s < samples.streams; ++s) {
        ready.push_back(&floats[s * room * samples.width]);
    }
}

handover::handover(std::shared_ptr<fading_chain> first, format samples)
    : d_format(samples)
{
    d_turns.add({ std::move(first), {} });
}

void handover::add(std::shared_ptr<fading_chain> filters, fade when)
{
    while (d_turns.back().when.first >= when.first) {
        // What came before a cut has not followed the rate since, and cannot fade out.
        if (d_turns.back().when.length == 0) {
            when.length = 0;
        }
        d_turns.pop_back();
    }
    d_turns.add({ std::move(filters), when });
}

void handover::restart()
{
    d_turns.erase_begin(d_turns.size() - 1);
    d_turns.front().when = {};
    latest().count = 0;
}

int64_t handover::next_input() const
{
    int64_t first = INT64_MAX;
    for (const turn& each : d_turns) {
        first = std::min(first, each.filters->next_input());
    }
    return first;
}

size_t handover::pull(input_source& from, int64_t first, out_ports y, size_t most)
{
    size_t done = 0;
    for (bool more = most > 0; more;) {
        const int64_t output = first + static_cast<int64_t>(done);
        size_t wanted = most - done;
        size_t begun = 1;
        for (size_t i = 1; i < d_turns.size(); ++i) {
            const fade when = d_turns[i].when;
            if (when.end() <= output) {
                d_turns.erase_begin(i);
                begun = 1;
                i = 0;
                continue;
            }
            begun += when.first <= output ? 1 : 0;
            wanted = smaller_count(
                wanted, (when.first <= output ? when.end() : when.first) - output);
        }
        fading_chain& oldest = *d_turns.front().filters;
        const out_ports to = y.after(done * d_format.width);
        const bool is_alone = begun == 1 && oldest.count == 0;
        wanted = is_alone ? wanted : std::min(wanted, fading_chain::room);
        const size_t made = is_alone ? oldest.pull(from, to, wanted)
                                     : pull_blend(from, begun, output, to, wanted);
        done += made;
        more = made == wanted && done < most;
    }
    return done;
}

/// Each of the first `turns` chains makes what it can, and keeps what another lacks.
size_t handover::pull_blend(
    input_source& from, size_t turns, int64_t first, out_ports y, size_t most)
{
    const size_t width = d_format.width;
    size_t made = most;
    for (size_t i = 0; i < turns; ++i) {
        fading_chain& each = *d_turns[i].filters;
        if (each.count < most) {
            each.count += each.pull(from, { each.ready.data(), each.count * width },
                                    most - each.count);
        }
        made = std::min(made, each.count);
    }
    for (size_t i = 0; i < turns; ++i) {
        fading_chain& each = *d_turns[i].filters;
        for (size_t s = 0; made > 0 && s < d_format.streams; ++s) {
            float* x = each.ready[s];
            if (i == 0) {
                std::copy_n(x, made * width, y[s]);
            } else {
                d_turns[i].when.blend(x, first, made, width, y[s]);
            }
            std::copy(x + made * width, x + each.count * width, x);
        }
        each.count -= made;
    }
    return made;
}

} // namespace gr::farrow::detail
