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
    d_silence.restart();
    d_call.early_output.reset();
    if (d_marks) {
        d_marks->clear();
    }
    if (d_enabled) {
        open(d_outlet.consumed, {});
    }
}

void channel_port::open(int64_t input, std::optional<fresh_call> waits)
{
    while (!d_stretches.empty() &&
           d_stretches.front().end - d_stretches.front().skipped <= d_sent) {
        d_stretches.pop_front();
    }
    const int64_t first = output_from(input);
    d_stretches.add({ never, first, never, first - d_closed, waits });
    if (d_marks && d_call.number > 0) {
        d_marks->add({ d_closed, true });
    }
}

void channel_port::close(int64_t input)
{
    stretch& last = d_stretches.back();
    last.end_input = input;
    last.end = output_from(input);
    d_closed += last.end - last.first;
    const bool is_empty = last.end == last.first;
    if (is_empty) {
        d_stretches.pop_back();
    }
    // A channel that was never switched has no calls, and so no marks.
    if (d_marks && !is_empty && (d_call.number > 0 || !d_ending)) {
        d_marks->add({ d_closed - 1, false });
    } else if (d_marks && d_call.number > 0) {
        d_marks->pop_back();
    }
}

void channel_port::start_call(bool is_fresh, int64_t ago)
{
    const int64_t now = d_outlet.consumed;
    d_enabled = true;
    d_call = { d_call.number + 1, ago > 0 ? std::optional(d_closed) : std::nullopt };
    open(now - ago,
         is_fresh ? std::optional(fresh_call{ now - ago, now }) : std::nullopt);
}

void channel_port::switch_off()
{
    if (std::exchange(d_enabled, false)) {
        close(d_outlet.consumed);
    }
}

void channel_port::set_silent(bool is_silent)
{
    if (is_silent != d_silence.latest()) {
        d_silence.add(d_sent + outputs_for(0), is_silent);
    }
}

std::optional<channel_port::fresh_call> channel_port::take_fresh_call()
{
    for (stretch& one : d_stretches) {
        if (one.end - one.skipped > d_made) {
            return std::exchange(one.waits, std::nullopt);
        }
    }
    return std::nullopt;
}

int64_t channel_port::carrier_end() const
{
    int64_t end = never;
    for (const stretch& one : d_stretches) {
        if (one.waits) {
            break;
        }
        end = one.end - one.skipped > d_made ? one.end_input : end;
    }
    return end;
}

void channel_port::end_at(int64_t input)
{
    d_ending = true;
    if (d_enabled) {
        close(input);
    }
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
    return next != nullptr && !next->waits
               ? span{ d_made + next->skipped, std::min(end, next->end) }
               : span{ 0, 0 };
}

float* channel_port::room_for(size_t count)
{
    const output_space::level& level = d_outlet.space.levels[d_index];
    d_to_backlog = d_made > d_sent || count > level.room();
    if (!d_to_backlog) {
        return d_room = d_outlet.space.arrays[d_index] + 2 * level.filled;
    }
    d_backlog_first = d_made > d_sent ? d_backlog_first : d_made;
    const auto held = static_cast<size_t>(d_made - d_backlog_first);
    if (held + count > d_backlog_size) {
        d_backlog_size = 2 * (held + count);
        std::unique_ptr<float[]> larger(new float[2 * d_backlog_size]);
        std::copy_n(d_backlog.get(), 2 * held, larger.get());
        d_backlog = std::move(larger);
    }
    return d_room = &d_backlog[2 * held];
}

void channel_port::take(size_t count)
{
    d_silence.run(d_made, count,
                  [&](bool is_silent, bool /*is_new*/, size_t done, size_t some) {
                      std::fill_n(d_room + 2 * done, is_silent ? 2 * some : 0, 0.0F);
                      return some;
                  });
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
