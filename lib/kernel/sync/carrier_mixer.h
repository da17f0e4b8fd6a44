// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/sync/offset_estimator.h"

namespace gr::farrow::detail {

/// Moves the signal to about 0 Hz ahead of the matched filter, and remembers by how much,
/// so that `phase_follower` can see the carrier as it came.
class carrier_mixer
{
public:
    /// \param kept  for how many samples it must remember
    carrier_mixer(const symbol_plan& plan, size_t kept);

    /// The most samples that wait in it.
    static size_t delay_for(const offset_estimator& estimator)
    {
        return static_cast<size_t>(estimator.ahead() + 1) * estimator.hop();
    }
    const offset_estimator& estimator() const { return d_estimator; }
    void reset();

    struct samples {
        const float* data = nullptr;
        size_t count = 0;
    };
    /// Takes inputs up to the end of a hop, and returns how many. If that lets an earlier
    /// hop go, `mixed` has it until the next call.
    size_t take(const float* x, size_t count, samples& mixed);
    /// After the last input: gives the next hop, or returns false if none is left.
    bool drain(samples& mixed);

    struct rotation {
        double phase = 0;     ///< in cycles
        double frequency = 0; ///< in cycles a sample
    };
    /// What it took out at that time.
    rotation at(double time) const;

private:
    std::complex<float>* hop_at(int64_t hop);
    void end_hop(samples& mixed);
    void tune(double frequency);

    offset_estimator d_estimator;
    size_t d_size;
    double d_slack; // in cycles a sample
    std::unique_ptr<simd::loops> d_loops;
    volk::vector<std::complex<float>>
        d_waiting; // a copy of the last hop, then a ring of them
    volk::vector<std::complex<float>> d_wave;
    volk::vector<std::complex<float>> d_mixed;
    ring<rotation> d_starts; // of each hop
    rotation d_next;
    int64_t d_hop = 0; // that is being filled
    size_t d_filled = 0;
    int64_t d_inputs = 0;
};

} // namespace gr::farrow::detail
