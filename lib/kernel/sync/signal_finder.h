// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/sync/drift_scan.h"

namespace gr::farrow::detail {

/// Splits the slots into noise, and signals that each have a steady clock.
///
/// It finds the most likely split by dynamic programming. Each slot records the signal,
/// if any, that ends there in the best split so far, and `near` traces those back. A
/// signal may start at any of the last 16 slots; of the older starts only the best is
/// kept.
class signal_finder
{
public:
    /// \param ahead  the most slots that it may be ahead of those asked about
    signal_finder(double noise, double slot, size_t ahead);

    /// The most drift to look for, in cycles a slot.
    void set_range(double range);
    void reset(double range);
    void add(const edge_reading& reading);
    int64_t count() const { return d_count; }
    /// The log likelihood of the best split so far, against noise alone.
    double worth() const { return d_total_worth; }

    struct signal {
        int64_t first;
        int64_t last;
        clock_fit clock;
        bool next_is_near = false; ///< another starts within a few slots
    };
    /// The signal at that slot, or else one that starts or ends a few slots from it.
    std::optional<signal> signal_near(int64_t slot);

    struct mean_line {
        double phase; ///< in cycles
        float coherence;
    };
    /// The line `offset` slots after the middle of `slot`. It is the mean over the
    /// signal's slots within `reach`, or more if the noise calls for it.
    mean_line line(const signal& found, int64_t slot, double offset, double reach) const;

private:
    static constexpr int64_t none = -1;
    struct record {
        edge_reading reading;
        int64_t first = none; // of the signal that ends here
        std::optional<clock_fit> clock;
    };
    record& at(int64_t slot)
    {
        return d_ring[static_cast<size_t>(slot) & (d_ring.size() - 1)];
    }
    const record& at(int64_t slot) const
    {
        return d_ring[static_cast<size_t>(slot) & (d_ring.size() - 1)];
    }

    void keep_if_best(size_t start);
    float cost_of_start(const edge_reading& reading) const;
    void add_to_recent(const edge_reading& reading, size_t start, float cost);
    void drop_recent();
    void choose(const edge_reading& reading, const clock_fit& old);
    clock_fit scan(drift_scan& sums, int64_t first, int64_t last) const;

    static constexpr size_t starts = 16;
    static constexpr size_t per_cycle = 2 * starts;
    static constexpr size_t most_drifts = per_cycle + 1;
    using by_start = std::array<float, starts>;

    float d_noise;
    double d_slot;
    std::vector<record> d_ring;
    int64_t d_count = 0;
    double d_total_worth = 0;

    // The recent starts, on a coarse grid of drifts. Worth is the log likelihood of the
    // best split that ends so, less that of the best of all.
    struct coarse_sums {
        by_start real;
        by_start imaginary;
        float rarity;
    };
    std::array<std::complex<float>, per_cycle> d_phasors;
    std::array<coarse_sums, most_drifts> d_sums{};
    size_t d_half = 0;
    by_start d_weight{};
    by_start d_before{}; // the worth, but for the signal's own score
    by_start d_worth{};
    int d_doubts = 0; // slots for which they are still tried

    // The best older start.
    drift_scan d_old;
    int64_t d_old_first = 0;
    float d_old_score = 0;
    float d_old_worth = 0;
    float d_old_record = 0; // what its slots have gained of late

    drift_scan d_scratch;
};

} // namespace gr::farrow::detail
