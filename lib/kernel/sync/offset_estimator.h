// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/sync/strobe_ring.h"
#include "kernel/sync/symbol_plan.h"
#include "simd/fft.h"

namespace gr::farrow::detail {

/// Finds roughly where the carrier is, by sliding the pulse's spectrum along the
/// signal's. That needs no timing, and is near enough for the matched filter, whose loss
/// grows with the fourth power of the error.
///
/// It compares logarithms, which weights the skirts as the likelihood does, and keeps a
/// tone from counting for much.
class offset_estimator
{
public:
    explicit offset_estimator(const symbol_plan& plan);

    /// The samples in a hop.
    size_t hop() const { return d_size; }
    /// How many hops it looks ahead.
    int64_t ahead() const { return d_ahead; }

    void reset();
    /// x is the next hop, and follows the one before it in memory.
    void add(const std::complex<float>* x);
    /// For the hop that lies `ahead` before the latest, in cycles a sample.
    double offset();

private:
    struct peak {
        double place; // in bins from the lowest offset
        float score;
        double variance; // of the place
    };
    float* powers_of(int64_t hop)
    {
        return &d_powers[static_cast<size_t>((hop + d_hops) % d_hops) * d_bins];
    }
    void sum_window();
    void restart_mean();
    peak find(const std::vector<float>& powers, double hops);

    size_t d_size;
    int64_t d_ahead;
    int64_t d_hops;  // that it keeps
    size_t d_reach;  // the largest offset, in bins
    double d_enough; // the standard deviation that costs nothing, in bins
    std::vector<float> d_shape;
    float d_shape_slope = 0; // the sum of the squares of its steps
    size_t d_bins;
    std::vector<float> d_window;
    simd::fft d_fft;

    std::vector<float> d_powers; // of each hop
    ring<float> d_totals;
    std::vector<float> d_near;
    std::vector<float> d_mean; // over a long time
    std::vector<float> d_logs;
    std::vector<float> d_scores;
    std::vector<float> d_near_scores;
    int64_t d_count = 0;
    double d_mean_hops = 0;
};

} // namespace gr::farrow::detail
