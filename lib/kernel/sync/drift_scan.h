// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/sync/band_edges.h"

namespace gr::farrow::detail {

/// A steady clock that fits a run of slots.
struct clock_fit {
    float drift = 0;     ///< of the line's phase, in cycles a slot
    float coherence = 0; ///< the share of the line that follows it: 1 with no noise
    float score = 0;     ///< the log likelihood, against noise
    float proof = 0;     ///< noise gets this far about once in e^proof tries
};

/// The line's spectrum over a run of slots. Its peak is the clock's drift.
class drift_scan
{
public:
    /// \param noise  the variance of a slot's line in noise
    /// \param slot   its length in symbols
    drift_scan(double noise, double slot);

    /// Looks this far either way, in cycles a slot, and starts afresh.
    void set_range(double range);
    void clear();
    /// Returns the factor by which it has let the older slots fade.
    float add(const edge_reading& slot);
    clock_fit fit() const;
    /// Saves time by following only the drifts near a clear peak.
    void focus(const clock_fit& latest);

    /// The log of the odds against that drift, with half of all clocks within
    /// `usual_error`.
    static float rarity(double drift, double slot);

    static constexpr double usual_error = 0.002;
    static constexpr double widest_range = 0.5; ///< any more is an alias
    static constexpr int memory = 32;           ///< slots

private:
    static constexpr int per_cycle = 256;
    static constexpr size_t most = 264;
    using row = std::array<float, most>;

    float d_noise;
    double d_slot;
    size_t d_half = 0;  // drifts on each side of 0
    size_t d_size = 0;  // all of them, in whole vectors
    size_t d_begin = 0; // those that it follows
    size_t d_end = 0;
    row d_cos{};
    row d_sin{};
    row d_rarity{};
    row d_real{};
    row d_imaginary{};
    int d_count = 0;
    float d_weight = 0;
    float d_variance = 0; // of the sums, in units of d_noise
};

} // namespace gr::farrow::detail
