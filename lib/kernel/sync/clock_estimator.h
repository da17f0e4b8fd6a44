// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/sync/signal_finder.h"
#include "kernel/sync/steady_line.h"

namespace gr::farrow::detail {

/// A proof is the log of how many tries noise needs to get so far. The finder has about
/// one try for each symbol: ten starts and drifts to a slot.
namespace proofs {
constexpr float likely = 8; ///< once in 3000 symbols: enough to replace a signal in lock
constexpr float precise = 16; ///< once in 1e7: enough to correct the loop
constexpr float sure = 24;    ///< once in 3e10: enough to declare lock
} // namespace proofs

/// The clock of the signal at some strobe.
struct clock_estimate {
    sample_time time;
    double late;      ///< is a strobe at that time, in strobes
    double rate;      ///< strobes a sample
    double deviation; ///< of the period from the nominal one, as a share of it
    float proof;
    float coherence;
    /// The variance of the timing that one strobe's share of the band edges gives, in
    /// strobes squared.
    double variance;
    int64_t signal;    ///< the same for as long as the signal is
    bool is_inside;    ///< whether the strobe is well within the signal
    bool next_is_near; ///< another signal starts within a few slots

    /// Whether it shows only over thousands of symbols.
    bool is_weak() const { return signal < 0; }
    bool likely() const { return proof > proofs::likely; }
    bool sure() const { return proof > proofs::sure && is_inside; }
    /// From -0.5 to 0.5 strobes.
    double lateness(sample_time strobe) const;
};

/// Estimates the clock from the band edges, on both sides of the strobe.
class clock_estimator
{
public:
    clock_estimator(const edge_filter& filter,
                    const symbol_plan& plan,
                    double strobes_ahead);

    /// Gives null if it is off.
    /// \throws std::invalid_argument if it is needed, and the pulse has no band edges
    static std::unique_ptr<clock_estimator> make(const symbol_plan& plan);

    const edge_meter& meter() const { return d_meter; }
    double strobes_ahead() const { return d_ahead; }
    /// The largest deviation that it can find.
    double reach() const { return drift_scan::widest_range / d_slot; }
    void reset(double max_deviation);
    void set_range(double max_deviation);

    /// The input must be there for the look-ahead beyond that strobe, and the meter's
    /// reach.
    void read_ahead(front_end& input, sample_time latest);
    /// \param bandwidth  gives that of its window, from the signal's coherence
    std::optional<clock_estimate> at(sample_time time,
                                     const std::function<double(float)>& bandwidth);

private:
    double drift_range(double max_deviation) const
    {
        return d_slot * max_deviation / (1 - max_deviation);
    }

    double d_period;
    double d_slot;        // in strobes
    double d_slot_middle; // from its start, in slots
    double d_noise;
    double d_ahead;
    edge_meter d_meter;
    signal_finder d_finder;
    steady_line d_steady;
};

} // namespace gr::farrow::detail
