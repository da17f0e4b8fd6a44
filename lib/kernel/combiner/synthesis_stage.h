// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/combiner/bin_placer.h"

#include <deque>

namespace gr::farrow::detail {

class synthesis_stage;

/// One carrier's way into a stage. A narrow one first passes through a slower stage of
/// its own, whose outputs are this one's inputs.
class carrier_lane
{
public:
    carrier_lane(const fft_layout& stage,
                 const fft_layout::cut& cut,
                 const carrier_shape& shape,
                 int depth,
                 placer_tools& tools);
    ~carrier_lane();

    /// The carrier, by this stage's time.
    phase_track& track() { return d_track; }

    /// As `bin_placer::add`.
    float* add(const bin_placer::run& next);

    /// Has room for the inputs of so many seconds, beside a window's.
    void reserve(double seconds);

    /// Returns the time of its earliest input.
    int64_t restart();

    /// Whether it has all its inputs before `end`, if the carrier's have come up to
    /// `complete`.
    bool has_inputs(int64_t end, const fixed& complete);

    /// As `bin_placer::place`.
    bool place(int64_t start, int64_t end, std::complex<float>* bins);

private:
    fixed in_earlier(const fixed& time) const;

    slope d_pace;
    carrier_shape d_wider; // what this stage passes of a narrow one
    phase_track d_track;
    bin_placer d_placer;
    std::unique_ptr<synthesis_stage> d_earlier;
    bool d_was_silent = true;
};

/// One overlap-add stage: the transpose of a tuner bank's overlap-save stage. Each window
/// takes the inputs of one hop, in its middle, and one inverse FFT serves all the lanes.
class synthesis_stage
{
public:
    synthesis_stage(const fft_layout& layout, int depth, placer_tools& tools);

    carrier_lane& add_lane(const fft_layout::cut& cut, const carrier_shape& shape);
    carrier_lane& lane(size_t index) { return d_lanes[index]; }

    /// Forgets the signal, to go on from an output no later than `first`, nor than any
    /// that an input at time zero reaches.
    void restart(int64_t first);

    /// Where the inputs of the next window end.
    int64_t inputs_end() const
    {
        return d_start + static_cast<int64_t>(d_layout.size - d_layout.overlap / 2);
    }

    /// Makes the next window, if its inputs have come. The last one must have been read.
    bool render(const fixed& complete);

    int64_t next_output() const { return d_start - static_cast<int64_t>(d_ready); }
    size_t ready() const { return d_ready; }

    /// Whether those are all zero.
    bool is_silent() const { return !d_has_window && !d_has_tail; }

    /// Takes some of them. y may be null.
    void read(size_t count, float* y);

private:
    const fft_layout& d_layout;
    int d_depth;
    placer_tools& d_tools;
    simd::fft& d_inverse;
    std::deque<carrier_lane> d_lanes;
    volk::vector<float> d_tail; // the end of the window before
    int64_t d_start = 0;        // of the next window
    size_t d_ready = 0;
    bool d_has_window = false;
    bool d_has_tail = false;
};

} // namespace gr::farrow::detail
