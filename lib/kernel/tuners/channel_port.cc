// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/tuners/channel_port.h"

#include "support/integers.h"

namespace gr::farrow::detail {

channel_port::channel_port(
    port_outlet& outlet, size_t index, rates rate, size_t most_outputs, bool enabled)
    : d_outlet(outlet), d_index(index), d_rate(rate),
      d_pace(slope::of_rates(rate.input, rate.output)), d_time(d_pace),
      d_enabled(enabled), d_backlog_size(most_outputs),
      d_backlog(new float[2 * most_outputs])
{
    d_stretches.set_capacity(16);
    reset();
}

void channel_port::reset()
{
    d_stretches.clear();
    d_ending = false;
    d_closed = d_made = d_sent = 0;
    if (d_enabled) {
        open(d_outlet.consumed);
    }
}

void channel_port::open(int64_t input)
{
    while (!d_stretches.empty() &&
           d_stretches.front().end - d_stretches.front().skipped <= d_sent) {
        d_stretches.pop_front();
    }
    const int64_t first = output_from(input);
    d_stretches.add({ never, first, never, first - d_closed });
}

void channel_port::close(int64_t input)
{
    stretch& last = d_stretches.back();
    last.end_input = input;
    last.end = output_from(input);
    d_closed += last.end - last.first;
    if (last.end == last.first) {
        d_stretches.pop_back();
    }
}

void channel_port::set_enabled(int64_t input, bool enabled)
{
    if (std::exchange(d_enabled, enabled) != enabled) {
        enabled ? open(input) : close(input);
    }
}

void channel_port::end_at(int64_t input)
{
    if (is_open()) {
        close(input);
    }
    d_ending = true;
}

int64_t channel_port::outputs_for(int64_t count) const
{
    const int64_t end = d_outlet.consumed + count;
    return (is_open() ? output_from(end) - d_stretches.back().skipped : d_closed) -
           d_sent;
}

const channel_port::stretch* channel_port::stretch_of(int64_t output) const
{
    const auto found = std::partition_point(
        d_stretches.begin(), d_stretches.end(),
        [&](const stretch& one) { return one.end - one.skipped <= output; });
    return found != d_stretches.end() ? &*found : nullptr;
}

tuner_sink::span channel_port::wanted(int64_t end) const
{
    const stretch* next = stretch_of(d_made);
    return next != nullptr ? span{ d_made + next->skipped, std::min(end, next->end) }
                           : span{ 0, 0 };
}

float* channel_port::room_for(size_t count)
{
    const output_space::level& level = d_outlet.space.levels[d_index];
    d_to_backlog = d_made > d_sent || count > level.room();
    if (!d_to_backlog) {
        return d_outlet.space.arrays[d_index] + 2 * level.filled;
    }
    d_backlog_first = d_made > d_sent ? d_backlog_first : d_made;
    const auto held = static_cast<size_t>(d_made - d_backlog_first);
    if (held + count > d_backlog_size) {
        d_backlog_size = 2 * (held + count);
        std::unique_ptr<float[]> larger(new float[2 * d_backlog_size]);
        std::copy_n(d_backlog.get(), 2 * held, larger.get());
        d_backlog = std::move(larger);
    }
    return &d_backlog[2 * held];
}

void channel_port::take(size_t count)
{
    if (!d_to_backlog) {
        d_outlet.space.levels[d_index].filled += count;
        d_sent += static_cast<int64_t>(count);
    } else if (d_made == d_sent && count > 0) {
        d_outlet.backlogged.push_back(this);
    }
    d_made += static_cast<int64_t>(count);
}

bool channel_port::send_backlog()
{
    output_space::level& level = d_outlet.space.levels[d_index];
    const size_t count = smaller_count(d_made - d_sent, level.room());
    std::copy_n(&d_backlog[2 * (d_sent - d_backlog_first)], 2 * count,
                d_outlet.space.arrays[d_index] + 2 * level.filled);
    level.filled += count;
    d_sent += static_cast<int64_t>(count);
    return d_sent == d_made;
}

int64_t channel_port::nearest_output(int64_t input) const
{
    const auto found =
        std::partition_point(d_stretches.begin(), d_stretches.end(),
                             [&](const stretch& one) { return one.end_input <= input; });
    if (found == d_stretches.end()) {
        return d_closed;
    }
    // The ratio is rounded down, and a tie goes to the later output.
    const int64_t nearest = (d_pace.ratio * input + fixed::of(0.5 + 0x1p-50)).whole;
    return std::clamp(nearest, found->first, found->end - 1) - found->skipped;
}

double channel_port::lead(int64_t output, int64_t input) const
{
    return (d_pace.period * (output + stretch_of(output)->skipped) - fixed{ input })
        .value();
}

} // namespace gr::farrow::detail
