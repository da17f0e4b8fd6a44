// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/mixing/modulator.h"
#include "kernel/rate/rate_control.h"
#include "kernel/stream/held_output.h"
#include "kernel/stream/input_history.h"

namespace gr::farrow::detail {

/// A whole rate change on one time base. Each output comes from the chains that were
/// planned for its time.
class converter final : public stream_kernel,
                        private chain::source,
                        private timeline::listener
{
public:
    /// A plain kernel does without `nearest_output` and `lead`, and a timed one has them.
    /// A block also holds an output back for its tags.
    enum class use { kernel, timed, block };

    converter(const conversion& job, use user);

    const std::shared_ptr<rate_control>& control() const { return d_control; }
    bool has_ratio_port() const { return d_ratio_port; }
    bool ending() const override { return d_ending; }

    port_list ports() const override;
    std::vector<std::string> command_keys() const override
    {
        return keys_in(d_control->commands());
    }
    void request(const command& values) override { d_control->update(values, true); }
    bool request_if_quick(const command& values) override
    {
        return d_control->update(values, false);
    }
    bool is_replaceable(const command& values) const override
    {
        return values.find("shift_time") == nullptr;
    }
    void follow_input_rate(double rate) override;
    void set_clock(clock_time now, double rate) override;
    bool sends_by_the_clock() const override;
    void list_settings(command& values) const override
    {
        d_control->list_settings(values);
    }
    bool apply_changes() override;
    double look_ahead() const override;
    double spare_seconds() const override;
    void limit_look_ahead(double inputs) override { d_control->limit().set(inputs); }
    rates applied_rates() const override { return d_rates; }
    std::optional<double> translation(size_t port) const override;

    progress
    process(const float* const* in, size_t count, out_ports y, size_t most) override;
    bool stopped_short() const override { return d_stopped_short; }
    size_t finish(out_ports y, size_t most) override;
    bool finished() const override { return d_ending && next_output() == d_last_output; }
    void reset() override;
    void settle() override;
    void start_at(int64_t input) override;

    int64_t outputs_for(int64_t count) const override;
    int64_t promise(int64_t count) override;
    int64_t next_output() const override
    {
        return d_started ? d_made - d_held.count() : d_time.outputs() - ringing();
    }
    int64_t nearest_output(int64_t input) const override
    {
        return d_outputs.nearest(input);
    }
    double lead(int64_t output, int64_t input) const override
    {
        return (d_outputs.position_of(output) - fixed{ input }).value();
    }

private:
    size_t read(int64_t first, size_t most, in_ports& x) override;
    bool may_have(int64_t first) const override
    {
        return d_ending || first < d_input_end;
    }
    void on_knot(const knot& next) override;
    void on_knots(const brief_knot* next, size_t count) override;

    void start();
    void restart(int64_t input);
    void steer_carrier(const rate_control::settings& now);
    void begin_leg();
    void advance_to(int64_t end);
    void catch_up();
    void switch_to(const rate_control::settings& now, bool cuts);
    void cut_to(const std::shared_ptr<fading_chain>& fresh);
    void fade_to(const std::shared_ptr<fading_chain>& fresh, int64_t ramp);
    int64_t start_chain(chain& fresh) const;
    knot hurried_time() const;
    int64_t fade_length(double latency, int64_t ramp) const;
    size_t read_raw(int64_t first, size_t most, in_ports& x);
    size_t pull_filtered(out_ports y, size_t most);
    size_t pull(out_ports y, size_t most);
    size_t pull_and_hold(out_ports y, size_t most);
    int64_t ringing() const;

    std::shared_ptr<rate_control> d_control;
    size_t d_input_width;
    format d_format; // of the output
    bool d_ratio_port;
    bool d_keep_ringing;
    use d_use;
    double d_fastest_slew;

    rates d_rates;
    ratio_range d_range;
    // How many changes of each kind it has applied.
    uint64_t d_rate_changes = 0;
    uint64_t d_retunes = 0;
    uint64_t d_phases = 0;
    uint64_t d_shifts = 0;
    uint64_t d_cuts = 0;
    fixed d_total_shift;
    timeline d_time;
    schedule d_outputs; // their times in inputs
    handover d_chains;
    faded_gain d_gain;
    input_history d_history;

    // In a bandpass.
    std::unique_ptr<modulator> d_modulator;
    double d_center_freq;
    int d_translation = 0; // as a multiple of it
    doppler_course d_doppler;
    double d_doppler_freq = 0;
    int64_t d_leg_end = INT64_MAX;
    std::pair<int64_t, int64_t> d_promise{ -1,
                                           0 }; // a packet's inputs, and its last output

    // The caller's input, which begins where the history ends.
    in_ports d_input;
    const float* d_ratios = nullptr;
    int64_t d_input_end = 0;

    bool d_started = false;
    bool d_ending = false;
    bool d_stopped_short = false;
    int64_t d_made = 0;
    int64_t d_last_output = 0; // one past it, once ending
    held_output d_held;
};

} // namespace gr::farrow::detail
