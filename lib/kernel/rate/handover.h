// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stages/chain.h"
#include "kernel/stream/fade.h"
#include "kernel/stream/queue.h"

namespace gr::farrow::detail {

/// A chain, with the outputs that it has ready while it waits for others.
class fading_chain : public chain
{
public:
    static constexpr size_t piece = 256; ///< outputs that are blended at a time

    fading_chain(std::shared_ptr<const plan> filters,
                 format samples,
                 const simd::back_end& chosen,
                 double other_ns);

    size_t count() const { return d_end - d_begin; }
    const float* ready(size_t stream) const
    {
        return d_ready[stream].data() + d_begin * d_width;
    }
    void drop(size_t count) { d_begin += count; }
    /// Makes outputs until `count` are ready, or the source runs dry.
    void fill(input_source& from, size_t count);

private:
    size_t d_width;
    std::vector<std::vector<float>> d_ready;
    std::vector<float*> d_arrays;
    size_t d_begin = 0;
    size_t d_end = 0;
};

/// The chains of a rate change, each for its own outputs. A change is asked for at an
/// input, and a filter looks ahead, so the old chain has outputs to finish while the new
/// one waits. With fades w_i, the output is
///
///     y_0 = that of the oldest chain,   y_i = y_(i-1) + w_i (that of chain i - y_(i-1))
///
/// so a tone that all of them pass stays as it is, however close the changes come.
class handover
{
public:
    handover(std::shared_ptr<fading_chain> first, format samples);

    fading_chain& latest() const { return *d_turns.back().filters; }
    bool is_changing() const { return d_turns.size() > 1; }
    /// It takes the place of any that would start no sooner.
    void add(std::shared_ptr<fading_chain> filters, fade when);
    /// Whether so many changes came in the `span` outputs before this one that their
    /// chains would pile up.
    bool is_crowded(int64_t output, int64_t span) const
    {
        return d_starts.front() > output - span;
    }
    /// Drops the latest change, if it starts after that output, and within `gap` of the
    /// one before.
    void thin_out(int64_t after, int64_t gap);
    /// Takes the latest for all time.
    void restart();

    /// Calls visit(chain) for those that still follow the rate: all since the last cut.
    template <class Visit>
    void for_each_steered(const Visit& visit) const
    {
        for (auto turn = d_turns.rbegin(); turn != d_turns.rend(); ++turn) {
            visit(*turn->filters);
            if (turn->when.length == 0) {
                return;
            }
        }
    }
    /// The first that any of them still needs, for the outputs from that one on.
    int64_t next_input(int64_t output) const;

    /// Writes outputs from `first` on until it has `most` or the source runs dry, and
    /// returns how many.
    size_t pull(input_source& from, int64_t first, out_ports y, size_t most);
    /// Has the chains that wait take their input now. Below a ratio of 1, their outputs
    /// are less to keep than that. `first` is the next output.
    void catch_up(input_source& from, int64_t first);

private:
    struct turn {
        std::shared_ptr<fading_chain> filters;
        fade when;
    };

    size_t
    pull_blend(input_source& from, size_t turns, int64_t first, out_ports y, size_t most);

    /// How many more outputs a turn's chain must make, with `first` the next to be sent.
    int64_t owed_by(size_t turn, int64_t first) const;

    format d_format;
    queue<turn> d_turns;
    std::array<int64_t, 4> d_starts{}; // of the latest changes, oldest first
};

} // namespace gr::farrow::detail
