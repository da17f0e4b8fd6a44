// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stream/queue.h"
#include "kernel/sync/front_end.h"
#include "kernel/sync/symbol_clock.h"

namespace gr::farrow::detail {

/// The longest period that a clock may have, as a multiple of the nominal one.
constexpr double slowest_clock = 1.25;

/// Strobes the matched filter where the clock says, and half way to the next strobe for
/// the clock's sake. Its times are in samples after the decimator.
class strober
{
public:
    strober(const symbol_plan& plan, const loop_design& loop);

    front_end& input() { return d_input; }
    const front_end& input() const { return d_input; }
    const symbol_clock& clock() const { return d_clock; }
    /// In inputs.
    double latency() const { return d_wait * d_factor + d_input.delay(); }
    std::vector<std::string> describe() const;

    void reset();
    /// Before the first input: moves the first strobe.
    void start_at(sample_time first);
    // These wait for the strobe nearest to the next input.
    void redesign(const loop_design& loop);
    /// \param offset  in inputs
    void set_timing(double offset, std::optional<double> deviation);
    bool has_events() const { return !d_events.empty(); }
    /// There are to be so many strobes if so many inputs come, whatever the clock.
    void promise(int64_t inputs, int64_t strobes);
    bool is_promised() const { return d_promised != unlimited; }
    bool has_kept_promise() const { return d_count == d_promised; }

    int64_t count() const { return d_count; }
    /// The first sample that it still needs.
    int64_t needed() const;
    /// Whether the input has ended, and all of its strobes are made.
    bool finished() const { return d_input.window().closed() && due() == 0; }

    /// Adds the strobes that can be made with the clock as it is, and returns false if
    /// there are none. `between` gets the samples from each to the next.
    bool strobe(strobe_ring& records, ring<std::complex<float>>& between);

    static constexpr size_t most = loop_design::max_batch;

private:
    /// A new loop, or else new timing.
    struct event {
        int64_t input;
        sample_time time;
        std::optional<loop_design> loop;
        std::optional<double> deviation;
    };
    static constexpr int64_t unlimited = INT64_MAX / 4;

    sample_time next_input() const { return time_at(d_input.inputs()) / d_factor; }
    void meet_events();
    size_t due() const;
    template <class T>
    void take(size_t count, strobe_ring& records);
    template <class T>
    void take_between(size_t count, ring<std::complex<float>>& between);

    double d_nominal;
    int d_factor;
    size_t d_parts; // outputs for each strobe
    std::string d_filter_name;
    sampler d_filter;
    symbol_clock d_clock;
    double d_wait;
    front_end d_input;
    queue<event> d_events;

    sample_time d_catch = 0;    // events before this belong to the next strobe
    sample_time d_earliest = 0; // that they can move it to
    int64_t d_count = 0;
    int64_t d_promised = unlimited;
    int64_t d_promised_inputs = unlimited;

    // The latest batch, after the pair before it.
    std::array<std::complex<float>, 2 * most + 2> d_samples{};
    std::array<std::complex<float>, most> d_slopes{};
    size_t d_last_count = 0;
};

} // namespace gr::farrow::detail
