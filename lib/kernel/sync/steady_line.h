// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/sync/drift_scan.h"
#include "simd/fft.h"

namespace gr::farrow::detail {

/// Finds a signal that is too weak to show in the few slots that `signal_finder` weighs
/// at once, from the spectrum of the line over several thousand symbols.
class steady_line
{
public:
    steady_line(double noise, double slot);

    void reset(double range);
    void set_range(double range) { d_range = range; }
    /// \param worth  that of the finder's best split, up to this slot
    void add(const edge_reading& reading, double worth);

    /// If one steady clock explains the latest slots about as well as that split does.
    const std::optional<clock_fit>& fit() const { return d_fit; }
    /// The line's phase in cycles, at that slot.
    double phase_at(double slot) const;
    /// The slots that the fit stands on.
    int64_t length() const { return std::min(d_count, memory); }

private:
    void scan(double explained);

    // At an Es/N0 of -2 dB and a rolloff of 0.2, or 1 dB and 0.05, a slot adds 0.06 to
    // the score. So many give 30, which noise alone does not reach.
    static constexpr int64_t memory = 512;
    static constexpr int64_t between_scans = 64;

    double d_noise;
    double d_slot;
    double d_range = 0;
    simd::fft d_fft;
    std::vector<float> d_rarity; // of each bin's drift
    std::vector<edge_reading> d_ring;
    std::array<double, memory / between_scans> d_worths{}; // at the latest scans
    int64_t d_count = 0;
    std::optional<clock_fit> d_fit;
    double d_phase = 0;
    double d_middle = 0; // the slot that has that phase
};

} // namespace gr::farrow::detail
