// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/tuners/channel_routes.h"
#include "kernel/tuners/tuner_control.h"

#include <deque>

namespace gr::farrow::detail {

/// A whole tuner bank: a structure, and a carrier and a port for each channel. It takes
/// input only while no port has a backlog, which bounds the backlogs.
class tuner_stream final : public block_kernel
{
public:
    tuner_stream(std::shared_ptr<tuner_control> control, bool leads);

    port_list ports() const override;
    std::vector<output_grid*> grids() override;
    std::vector<std::string> command_keys() const override
    {
        return d_control->command_keys();
    }
    void request(const command& values) override { d_control->update(values); }
    void list_settings(command& values) const override;
    double history() const override { return d_control->job.options.history; }
    void follow_input_freq(double freq) override;
    void set_clock(clock_time /*now*/, double rate) override { d_true_rate = rate; }
    bool apply_changes() override;
    rates applied_rates() const override { return d_fastest; }
    double look_ahead() const override { return d_look_ahead; }
    void limit_look_ahead(double inputs) override { d_control->limit.set(inputs); }
    std::optional<double> translation(size_t port) const override
    {
        return d_applied[port].center_freq;
    }
    bool translates_radio_freq() const override
    {
        return d_control->job.options.follow_rx_freq;
    }

    size_t run(const float* const* in, size_t count, const output_space& out) override;
    bool stopped_short() const override { return false; }
    void run_tail(const output_space& out) override;
    bool ending() const override { return d_ending; }
    bool finished() const override;
    void reset() override { start_at(0); }
    void start_at(int64_t input) override;
    void settle() override {}

    channel_port& port(size_t channel) { return d_ports[channel]; }

private:
    /// What it has taken up of a channel's setting.
    struct applied {
        double center_freq;
        double offset;
        bool is_held; ///< by the input's band
        uint64_t calls = 0;
        uint64_t phases = 0;
        int64_t changed = INT64_MIN / 2;  ///< the input at which its band last did
        std::optional<double> reported{}; ///< the centre that was said to be outside
    };

    carrier carrier_at(double offset) const;
    void apply(size_t channel, const tuner_control::setting& now);
    void report_silences();
    void start_calls();
    void take_routes(const std::vector<tuner_control::setting>& now);
    void blend_routes();
    bool send_backlogs();

    std::shared_ptr<tuner_control> d_control;
    bool d_leads;
    rates d_fastest;
    double d_true_rate;
    std::vector<applied> d_applied;
    double d_rx_freq = 0;
    int64_t d_steady_from = 0; // the input since which the radio has not moved
    bool d_must_report = true;
    std::vector<size_t> d_switched; // the channels with a call to finish or to start
    std::deque<phase_track> d_tracks;
    port_outlet d_outlet;
    std::deque<channel_port> d_ports;
    std::deque<channel_routes> d_routes;
    std::vector<channel_routes*> d_changing;
    std::unique_ptr<tuner_set> d_tuners;
    double d_look_ahead = 0;
    int64_t d_origin = 0; // the input that it started at
    bool d_ending = false;
};

} // namespace gr::farrow::detail
