// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stages/plan.h"

namespace gr::farrow::detail {

/// At a ratio with a short period, a whole chain is one FIR filter for each output of the
/// period. This works out their taps from the stages' own, so the two ways agree to
/// rounding.
class repeating_taps
{
public:
    /// The plan has a period, and outlives this.
    repeating_taps(const plan& filters, simd::loops& loops);

    /// Looks at the schedule's last run, with the chain at this output. It makes new taps
    /// once a run that repeats has lasted long enough to pay for them. It does not
    /// allocate.
    void follow(const schedule& times, int64_t output)
    {
        if (times.version() != d_version ||
            (d_repeats && !d_serves && output >= d_begin)) {
            look_again(times, output);
        }
    }
    /// Whether that run is at the planned ratio.
    bool repeats() const { return d_repeats; }
    /// Whether the present taps serve that run, now or from a later output on.
    bool will_serve() const { return d_serves; }
    bool serves(int64_t output) const { return d_serves && output >= d_begin; }

    /// The most inputs that an output needs.
    size_t longest() const { return d_longest; }
    size_t margin() const { return d_filter.margin(); }
    int64_t first_input(int64_t output) const;
    /// The first output that needs this input, or a later one.
    int64_t output_needing(int64_t input) const;

    /// x points at the first output's first input, and has a margin. As in
    /// `simd::loops::repeat`, a sample that is not finite spoils too many outputs.
    void run(const float* x, int64_t output, size_t count, float* y) const;

private:
    void look_again(const schedule& times, int64_t output);
    bool take_up(const schedule& times, int64_t output);
    void make_taps(const schedule::run& times, int64_t output);
    const weights& weights_of(int64_t output, const schedule::run& times);

    const plan& d_plan;
    simd::loops& d_loops;
    // How far a period moves the indices of the schedule, and their positions.
    int64_t d_index_period;
    int64_t d_position_period;
    size_t d_longest;

    simd::periodic_taps d_filter;
    std::vector<uint32_t> d_ends; // of each output's inputs
    // Of the first output that the taps were made for.
    int64_t d_output = 0;
    int64_t d_input = 0;
    int64_t d_index = 0; // the first that it draws on
    fixed d_position;    // of that index
    std::array<weights, 2> d_weights;

    uint64_t d_version = 0;
    bool d_repeats = false;
    bool d_serves = false;
    int64_t d_begin = 0; // the first output served, or else when to make new taps
};

} // namespace gr::farrow::detail
