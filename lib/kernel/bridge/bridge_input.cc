// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/bridge/bridge_input.h"

#include <algorithm>
#include <cstring>

namespace gr::farrow::detail {

bridge_input::bridge_input(double rate,
                           const clock_judge& judge,
                           size_t streams,
                           size_t item_size,
                           size_t capacity)
    : d_streams(streams), d_item_size(item_size), d_capacity(capacity),
      d_ring(streams * capacity * item_size), d_clock(rate), d_judge(judge)
{
    restart();
}

void bridge_input::restart()
{
    d_clock.restart();
    d_judge.restart();
    d_will_not_wait = false;
    d_state = { d_clock.line(), d_judge.verdict() };
    release(0);
    post();
    latest();
}

bool bridge_input::can_wait(size_t count) const
{
    return !verdict().has_clock.value_or(!d_judge.rushes(static_cast<int64_t>(count)));
}

size_t bridge_input::accepts(size_t count)
{
    const size_t free = room();
    if (count <= free || !can_wait(count)) {
        return count;
    }
    d_judge.decide(false);
    return free;
}

size_t bridge_input::room() const
{
    // A reader that has come to a hole needs nothing before its end.
    const int64_t released = d_released.load(std::memory_order_acquire);
    const int64_t held =
        released >= d_state.end ? 0 : d_state.count - d_state.past_hole(released);
    return d_capacity - static_cast<size_t>(std::clamp<int64_t>(
                            held, 0, static_cast<int64_t>(d_capacity)));
}

void bridge_input::push(const void* const* in, size_t first, size_t count, double time)
{
    const size_t kept = std::min(count, room());
    d_will_not_wait = d_will_not_wait || (kept < count && can_wait(count));
    if (kept > 0 && d_state.end < d_state.count) {
        // A hole that the reader has yet to reach grows to take in the new one.
        if (d_state.hole_end <= d_released.load(std::memory_order_acquire)) {
            d_state.hole_begin = d_state.end;
        }
        d_state.end = d_state.hole_end = d_state.count;
    }
    for (size_t done = 0; done < kept;) {
        const size_t piece =
            std::min(kept - done, d_capacity - place_of(0, d_state.end) / d_item_size);
        for (size_t s = 0; s < d_streams; ++s) {
            std::memcpy(&d_ring[place_of(s, d_state.end)],
                        static_cast<const unsigned char*>(in[s]) +
                            (first + done) * d_item_size,
                        piece * d_item_size);
        }
        done += piece;
        d_state.end += static_cast<int64_t>(piece);
    }
    d_state.overflowed = d_state.overflowed || kept < count;
    d_state.count += static_cast<int64_t>(count);

    d_judge.observe(d_state.count, static_cast<int64_t>(count), time);
    if (d_will_not_wait) { // a clock, but maybe one at another rate
        d_judge.decide(true);
    }
    verdict().is_free() ? d_clock.forget() : d_clock.observe(d_state.count, time);
    if (d_state.clock.steady && d_clock.line().steady) {
        d_state.lump = std::max(d_state.lump, static_cast<int64_t>(count));
    }
    d_state.clock = d_clock.line();
    d_state.verdict = verdict();
    post();
}

void bridge_input::lose(int64_t count)
{
    const bool has_hole = d_state.end < d_state.count ||
                          d_state.hole_end > d_released.load(std::memory_order_acquire);
    if (!has_hole && 2 * count < static_cast<int64_t>(room())) {
        d_state.count += count;
        d_state.overflowed = false;
    }
}

size_t bridge_input::read(int64_t first, int64_t end, const void** streams) const
{
    for (size_t s = 0; s < d_streams; ++s) {
        streams[s] = &d_ring[place_of(s, first)];
    }
    const size_t together = d_capacity - place_of(0, first) / d_item_size;
    return std::min(static_cast<size_t>(std::max<int64_t>(end - first, 0)), together);
}

} // namespace gr::farrow::detail
