// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stream/queue.h"
#include "kernel/time/timeline.h"

namespace gr::farrow::detail {

/// Where the samples on one side of a rate change lie on the other side's grid, as runs
/// of even spacing. The first run reaches back, and the last one forward, without end.
class schedule
{
public:
    struct run {
        int64_t first;
        fixed position; ///< of `first`
        fixed step;

        fixed at(int64_t index) const { return position + step * (index - first); }

        /// Writes the part of this run that holds `index`, rounded down so that the inner
        /// loops count it exactly, and returns the index after its last. A filter jumps
        /// at its joints, and so a sample falls on the same side of one wherever a call
        /// starts.
        int64_t round(int64_t index, run& rounded) const;
    };

    /// Keeps an instant that is meant for a joint on its right. It is more than `rounded`
    /// takes off.
    static fixed nudge() { return fixed::of(0x1p-36); }

    /// A grid for each side, in multiples of the timeline's own rate, and a constant to
    /// add.
    struct grids {
        bool of_inputs = false; ///< places inputs among the outputs, not the reverse
        int input_factor = 1;   ///< 1 if `of_inputs`
        int input_octaves = 0;  ///< 0 if `of_inputs`
        int output_factor = 1;  ///< a power of 2 unless `of_inputs`
        fixed offset;
    };

    explicit schedule(const grids& sides);

    /// Forgets everything, and takes the knot's pace for the time before it too.
    void begin(const knot& start);
    void add(const knot& next);
    void add(const brief_knot* next, size_t count);

    /// Lets `seek` go back, and moves the origin up to this input, the next to come.
    void resume_at(int64_t input);
    /// Goes up whenever the last run changes.
    uint64_t version() const { return d_version; }
    /// Whether the last run is the one that it began with.
    bool is_steady() const { return d_version == d_first_version; }

    /// Forgets the runs that end before `index`.
    void forget_before(int64_t index)
    {
        while (d_runs.size() > 1 && d_runs[1].first <= index) {
            d_runs.pop_front();
        }
    }

    /// The same, and returns the rounded run that holds `index`. Indices must not fall.
    const run& seek(int64_t index)
    {
        if (index >= d_rounded_end) {
            round_from(index);
        }
        return d_rounded;
    }

    /// The index after the last in the run that `seek` returned.
    int64_t run_end() const { return d_rounded_end; }

    /// As `seek` for each index from this one on, while their runs are too short to be
    /// worth a pass of their own, and their positions from `origin` up to `end`. Writes
    /// those positions, less `origin`, and returns how many.
    size_t list(int64_t index, int64_t origin, int64_t end, size_t most, simd::place* at);

    const run& last() const { return d_runs.back(); }
    /// The position of the knot that it began with. No later knot moves a sample before
    /// it.
    const fixed& origin() const { return d_origin; }
    /// Only a seek can make it so.
    bool began_before_zero() const { return d_began_before_zero; }

    /// The run that holds `index`, and the index after its last. Forgets nothing.
    std::pair<const run&, int64_t> find(int64_t index) const;
    fixed position_of(int64_t index) const { return find(index).first.at(index); }
    /// The index whose position is nearest. A tie goes to the later one.
    int64_t nearest(int64_t position) const;

private:
    void make_run(const knot& start, run& made) const;
    fixed position_of_input(int64_t input) const;
    void round_from(int64_t index);

    grids d_grids;
    int d_step_octaves;
    uint64_t d_version = 0;
    uint64_t d_first_version = 0;
    fixed d_origin;
    bool d_began_before_zero = false;
    queue<run> d_runs;
    run d_rounded{};
    int64_t d_rounded_end = std::numeric_limits<int64_t>::min();
};

} // namespace gr::farrow::detail
