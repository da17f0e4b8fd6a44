// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/rate/handover.h"

namespace gr::farrow::detail {

fading_chain::fading_chain(std::shared_ptr<const plan> filters,
                           format samples,
                           const simd::back_end& chosen,
                           double other_ns)
    : chain(std::move(filters), samples, chosen, other_ns), d_width(samples.width),
      d_ready(samples.streams, std::vector<float>(2 * piece * samples.width)),
      d_arrays(samples.streams)
{
}

void fading_chain::fill(input_source& from, size_t count)
{
    for (size_t wanted = 0, made = 0; made == wanted && this->count() < count;) {
        wanted = std::min(count - this->count(), piece);
        const size_t gone = d_begin >= this->count() ? d_begin : 0;
        for (size_t s = 0; s < d_ready.size(); ++s) {
            std::vector<float>& x = d_ready[s];
            if (gone > 0) {
                std::copy(x.data() + gone * d_width, x.data() + d_end * d_width,
                          x.data());
            }
            x.resize(std::max(x.size(), (d_end - gone + wanted) * d_width));
            d_arrays[s] = x.data();
        }
        d_begin -= gone;
        d_end -= gone;
        made = pull(from, { d_arrays.data(), d_end * d_width }, wanted);
        d_end += made;
    }
}

handover::handover(std::shared_ptr<fading_chain> first, format samples)
    : d_format(samples)
{
    d_turns.add({ std::move(first), {} });
    restart();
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
    std::rotate(d_starts.begin(), d_starts.begin() + 1, d_starts.end());
    d_starts.back() = when.first;
}

void handover::thin_out(int64_t after, int64_t gap)
{
    const fade last = d_turns.back().when;
    if (last.first > after && last.length > 0 &&
        last.first - gap < d_starts[d_starts.size() - 2]) {
        d_turns.pop_back();
        std::copy_backward(d_starts.begin(), d_starts.end() - 1, d_starts.end());
    }
}

void handover::restart()
{
    d_turns.erase_begin(d_turns.size() - 1);
    d_turns.front().when = {};
    latest().drop(latest().count());
    d_starts.fill(INT64_MIN);
}

int64_t handover::owed_by(size_t turn, int64_t first) const
{
    int64_t end = INT64_MAX / 2;
    for (size_t later = turn + 1; later < d_turns.size(); ++later) {
        end = std::min(end, d_turns[later].when.end());
    }
    return end - std::max(first, d_turns[turn].when.first) -
           static_cast<int64_t>(d_turns[turn].filters->count());
}

int64_t handover::next_input(int64_t output) const
{
    int64_t first = INT64_MAX;
    for (size_t i = 0; i < d_turns.size(); ++i) {
        if (owed_by(i, output) > 0) {
            first = std::min(first, d_turns[i].filters->next_input());
        }
    }
    return first;
}

void handover::catch_up(input_source& from, int64_t first)
{
    for (size_t i = 0; i < d_turns.size(); ++i) {
        fading_chain& each = *d_turns[i].filters;
        const size_t most = each.ratio() < 1 ? SIZE_MAX / 2 : fading_chain::piece;
        const int64_t owed = std::max<int64_t>(owed_by(i, first), 0);
        each.fill(from, std::min(most, each.count() + smaller_count(most, owed)));
    }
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
                d_turns.front().when = {};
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
        const bool is_alone = begun == 1 && oldest.count() == 0;
        wanted = is_alone ? wanted : std::min(wanted, fading_chain::piece);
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
        each.fill(from, most);
        made = std::min(made, each.count());
    }
    for (size_t i = 0; i < turns; ++i) {
        fading_chain& each = *d_turns[i].filters;
        for (size_t s = 0; made > 0 && s < d_format.streams; ++s) {
            const float* x = each.ready(s);
            if (i == 0) {
                std::copy_n(x, made * width, y[s]);
            } else {
                d_turns[i].when.blend(x, first, made, width, y[s]);
            }
        }
        each.drop(made);
    }
    return made;
}

} // namespace gr::farrow::detail
