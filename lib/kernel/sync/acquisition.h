// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/sync/signal_finder.h"
#include "kernel/sync/timing_loop.h"

namespace gr::farrow::detail {

/// Estimates the clock from the samples on both sides of the strobe, and decides when
/// that estimate leads in place of the loop: until a new signal is beyond doubt, whenever
/// the loop strays, and always if there is no loop.
class acquisition
{
public:
    /// \param symbols  how far it looks ahead
    acquisition(const edge_filter& filter,
                double period,
                double symbols,
                bool has_loop,
                size_t width,
                const simd::back_end& chosen);

    /// Gives null if it is off.
    /// \throws std::invalid_argument naming the option that is bad
    static std::unique_ptr<acquisition>
    make(const symbol_plan& plan, const sync_options& options, size_t width);

    const edge_meter& meter() const { return d_meter; }
    double symbols_ahead() const { return d_ahead; }
    void reset(const loop_design& loop);
    void redesign(const loop_design& loop);
    /// A tag has set the timing, and knows better for a while.
    void defer();

    /// The most symbols that may be strobed before `advise` is due.
    size_t room() const { return d_room; }
    void take(size_t symbols) { d_room -= symbols; }

    struct loop_state {
        sample_time next; ///< strobe
        double deviation;
        bool locked;
        bool idle; ///< the symbols have stopped changing
    };
    struct advice {
        /// If the estimate leads: how late the next strobe is, in symbols.
        std::optional<double> late;
        std::optional<double> deviation; ///< if a signal is there
        bool likely = false;             ///< that it is a signal
        bool sure = false;
        bool new_clock = false;
        float coherence = 1;
    };
    /// \param latest  strobe. The input must be there for the look-ahead beyond it, and
    /// the meter's reach.
    advice advise(input_window& input, sample_time latest, const loop_state& loop);

private:
    void read_ahead(input_window& input, sample_time limit);
    void estimate(const loop_state& loop);
    bool trusts(const clock_fit& clock, const loop_state& loop) const;
    double drift_range() const
    {
        return d_slot * d_max_deviation / (1 - d_max_deviation);
    }
    double lateness(sample_time strobe) const;

    double d_period;
    double d_slot;        // in symbols
    double d_slot_middle; // from its start, in slots
    double d_ahead;
    bool d_has_loop;
    edge_meter d_meter;
    signal_finder d_finder;
    double d_loop_bw = 0;
    double d_max_deviation = 0;

    size_t d_room = 0;
    size_t d_stride = 0;   // symbols between the latest estimate and the next
    double d_deferred = 0; // symbols
    double d_agreed = 0;   // symbols of a sure signal since the loop was last wrong

    // The latest estimate.
    advice d_advice;
    bool d_is_precise = false;
    int64_t d_first_slot = -1;
    sample_time d_time = 0;
    double d_late = 0; // is a strobe at that time, in symbols
    double d_rate = 0; // symbols a sample
};

} // namespace gr::farrow::detail
