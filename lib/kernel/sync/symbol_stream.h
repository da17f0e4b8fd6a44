// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/sampling/input_window.h"
#include "kernel/sampling/output_times.h"
#include "kernel/stream/mailbox.h"
#include "kernel/stream/queue.h"
#include "kernel/stream/stream_kernel.h"
#include "kernel/sync/acquisition.h"
#include "kernel/sync/gain_guard.h"
#include "kernel/sync/idle_detector.h"
#include "kernel/sync/level_meter.h"
#include "kernel/sync/lock_detector.h"
#include "kernel/sync/symbol_plan.h"
#include "kernel/sync/timing_detector.h"
#include "kernel/sync/timing_loop.h"

namespace gr::farrow::detail {

/// The side of a synchroniser that any thread may touch.
struct sync_control {
    struct request {
        std::optional<double> loop_bw;
        std::optional<double> damping;
        std::optional<double> max_deviation;
    };

    void update(const request& wanted);

    mailbox<loop_design> asked;
    double samples_per_symbol;
    double detector_gain;
    double latency;
    bool has_loop;
    std::string stages;
    std::atomic<double> period;
    std::atomic<bool> locked{ false };
};

/// Strobes the filter at each symbol and half way to the next, measures how late they
/// are, and steers the clock. The outputs are the samples, the errors, the period and the
/// time.
class symbol_stream final : public stream_kernel
{
public:
    symbol_stream(double samples_per_symbol,
                  double loop_bw,
                  double rolloff,
                  const sync_options& options,
                  size_t width);

    const std::shared_ptr<sync_control>& control() const { return d_control; }
    /// For a block, which asks where tags go.
    void keep_times() { d_times.keep(); }

    /// A symbol lies `offset` after the next input.
    /// \throws std::invalid_argument
    void set_timing(double offset, std::optional<double> period);

    struct lock_change {
        int64_t output;
        bool locked;
    };
    /// Those among the outputs of the latest call.
    const std::vector<lock_change>& lock_changes() const { return d_lock_changes; }

    port_list ports() const override;
    void request(const command& values) override;
    void list_settings(command& values) const override;
    bool apply_changes() override;
    double look_ahead() const override { return d_control->latency; }
    rates applied_rates() const override
    {
        return { d_nominal, static_cast<double>(d_per_symbol) };
    }
    bool has_rates() const override { return false; }

    progress
    process(const float* const* in, size_t count, out_ports y, size_t most) override;
    size_t finish(out_ports y, size_t most) override;
    bool ending() const override { return d_input.closed(); }
    bool finished() const override
    {
        return ending() && d_sent == d_ready && symbols_due() == 0;
    }
    void reset() override;

    int64_t outputs_for(int64_t count) const override;
    void settle() override {}
    int64_t promise(int64_t count) override;
    int64_t next_output() const override { return d_next; }
    int64_t nearest_output(int64_t input) const override
    {
        return d_times.nearest(input);
    }
    double lead(int64_t output, int64_t input) const override
    {
        return d_times.lead(output, input);
    }

private:
    symbol_stream(const symbol_plan& plan,
                  double loop_bw,
                  const sync_options& options,
                  size_t width);

    /// What waits for the symbol nearest to its time: a new loop, or else new timing.
    struct event {
        int64_t input;
        sample_time time;
        std::optional<loop_design> loop;
        std::optional<double> period;
    };

    size_t pull(out_ports y, size_t most);
    void meet_events();
    size_t symbols_due() const;
    template <class T>
    void strobe(size_t count);
    size_t room() const;
    void end_batch();
    double steer(double step);
    size_t send(out_ports y, size_t most);
    void send_details(out_ports y, size_t count) const;
    void begin_call();
    bool call_is_full() const;
    void end_call();
    double period() const { return d_nominal * (1 + d_loop.deviation()); }

    static constexpr size_t most_symbols = loop_design::max_batch;
    static constexpr int64_t unlimited = INT64_MAX / 4;

    double d_nominal;
    size_t d_per_symbol;
    bool d_normalize;
    sampler d_filter;
    level_meter d_level;
    std::unique_ptr<timing_detector> d_detector;
    timing_loop d_loop;
    lock_detector d_lock;
    gain_guard d_guard;
    idle_detector d_idle;
    bool d_has_loop;
    std::unique_ptr<acquisition> d_acquisition; // null if it is off
    std::shared_ptr<sync_control> d_control;
    sample_time d_look_ahead;
    input_window d_input;
    queue<event> d_events;

    // The clock.
    sample_time d_time = 0;     // of the next symbol
    sample_time d_catch = 0;    // events before this belong to it
    sample_time d_earliest = 0; // that they can move it to
    sample_time d_half = 0;     // of a period
    int64_t d_symbols = 0;
    int64_t d_promised_symbols = unlimited;
    int64_t d_promised_inputs = unlimited;
    float d_contrast = 0;   // summed over the batch so far
    float d_spread = 0;     // the variance of the symbols' power, at a mean of 1
    bool d_led = false;     // by the estimate, in this batch
    bool d_guessed = false; // and that of a signal that may be noise
    bool d_fresh = true;    // the next symbol has none before it

    // The latest symbols, and how many of their outputs have gone.
    std::array<std::complex<float>, 2 * most_symbols + 2> d_samples{};
    std::array<std::complex<float>, most_symbols> d_slopes{};
    std::array<float, most_symbols> d_gains{};
    std::array<float, most_symbols> d_errors{};
    sample_time d_first_time = 0;
    sample_time d_output_step = 0;
    size_t d_ready = 0;
    size_t d_sent = 0;
    bool d_in_lock = false;
    bool d_told_lock = false;

    int64_t d_next = 0;
    output_times d_times{ HUGE_VAL };
    std::vector<lock_change> d_lock_changes;
};

} // namespace gr::farrow::detail
