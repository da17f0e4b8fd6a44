// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/bank/bank_plan.h"
#include "kernel/stream/delay_lines.h"
#include "simd/fft.h"

namespace gr::farrow::detail {

/// Synthesis in which every hop has the same taps. Each output is then one sum over the
/// last frames, made in a register, where the general way adds each frame to a whole
/// window. Many frames share each call of the FFT.
class steady_synthesis
{
public:
    /// Whether the plan's hop is a whole part of its period, and small enough to gain.
    static bool suits(const bank_job& job, const bank_plan& plan);

    /// The first frame's window starts at sample `first`, and `mu` is that of every
    /// frame.
    steady_synthesis(const bank_job& job,
                     const bank_plan& plan,
                     int64_t first,
                     double mu,
                     simd::loops& loops);

    void select(const std::vector<int>& channels);
    void reset();

    size_t most_frames() const { return d_batch; }
    /// Appends a hop of samples for each frame.
    void run(in_ports x, size_t frames, delay_lines& wide);

    std::string describe() const;

private:
    void gather(in_ports x, size_t frames);
    void transform(size_t frames);

    simd::loops& d_loops;
    bool d_interleaved;
    size_t d_period;
    size_t d_hop;
    size_t d_rows;  // frames that reach one output
    size_t d_shift; // of the first window, within a period
    size_t d_batch;
    size_t d_stride;            // of the taps, and of the sums
    volk::vector<float> d_taps; // a row for each frame, the oldest first
    volk::vector<float> d_sums;
    simd::fft d_fft;

    struct bin {
        size_t index;
        bool shared; ///< with an earlier channel
    };
    std::vector<bin> d_bins;
    std::vector<bool> d_taken;

    delay_lines d_periods; // each frame's period of the wide signal, end to end
    size_t d_phase = 0;    // of the next hop, within a period
};

} // namespace gr::farrow::detail
