// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/bridge/clock_judge.h"
#include "kernel/bridge/clock_tracker.h"
#include "kernel/stream/mailbox.h"

#include <algorithm>
#include <vector>

namespace gr::farrow::detail {

/// Carries a bridge's input, and what is known of its clock, from the thread that pushes
/// to the one that pulls. Neither waits. Samples are numbered as the source made them, so
/// one that was lost or found no room leaves a hole.
class bridge_input
{
public:
    bridge_input(double rate,
                 const clock_judge& judge,
                 size_t streams,
                 size_t item_size,
                 size_t capacity);

    size_t capacity() const { return d_capacity; }
    /// Neither thread may be at work.
    void restart();

    // For the thread that pushes.
    int64_t count() const { return d_state.count; }
    const clock_verdict& verdict() const { return d_judge.verdict(); }
    /// How many of `count` to push now. A source with no clock can wait for room.
    size_t accepts(size_t count);
    /// Takes samples from `first` on.
    void push(const void* const* in, size_t first, size_t count, double time);
    /// The source says that it has lost this many. If the hole would put other samples at
    /// risk, it counts as a pause instead.
    void lose(int64_t count);

    // For the thread that pulls.
    struct state {
        clock_line clock;
        clock_verdict verdict;
        int64_t count = 0;
        int64_t end = 0; ///< of the samples that are stored
        int64_t hole_begin = 0;
        int64_t hole_end = 0;
        bool overflowed = false; ///< whether that is why the latest hole came
        int64_t lump = 0;        ///< the largest while the clock was steady

        /// The first sample from this one on that is not in the hole.
        int64_t past_hole(int64_t sample) const
        {
            return sample >= hole_begin ? std::max(sample, hole_end) : sample;
        }
    };
    const state& latest()
    {
        const state* posted = d_posted.take();
        return *(d_seen = posted != nullptr ? posted : d_seen);
    }
    /// Points at the samples from `first`, and returns how many lie together before
    /// `end`.
    size_t read(int64_t first, int64_t end, const void** streams) const;
    /// Frees the room of the samples before this one.
    void release(int64_t first) { d_released.store(first, std::memory_order_release); }

private:
    size_t room() const;
    bool can_wait(size_t count) const;
    void post()
    {
        d_posted.change([&](state& posted) { posted = d_state; });
    }
    size_t place_of(size_t stream, int64_t sample) const
    {
        return (stream * d_capacity +
                static_cast<size_t>(sample % static_cast<int64_t>(d_capacity))) *
               d_item_size;
    }

    size_t d_streams;
    size_t d_item_size;
    size_t d_capacity;
    std::vector<unsigned char> d_ring;
    clock_tracker d_clock;
    clock_judge d_judge;
    bool d_will_not_wait = false;
    state d_state;
    mailbox<state> d_posted{ {} };
    const state* d_seen = nullptr;
    std::atomic<int64_t> d_released{ 0 };
};

} // namespace gr::farrow::detail
