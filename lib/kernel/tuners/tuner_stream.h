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
    explicit tuner_stream(const tuner_job& job);

    const std::shared_ptr<tuner_control>& control() const { return d_control; }

    port_list ports() const override;
    std::vector<output_grid*> grids() override;
    std::vector<std::string> command_keys() const override
    {
        return tuner_control::command_keys();
    }
    void request(const command& values) override { d_control->update(values); }
    void list_settings(command& values) const override;
    bool apply_changes() override;
    rates applied_rates() const override { return d_fastest; }
    double look_ahead() const override { return d_look_ahead; }
    void limit_look_ahead(double inputs) override { d_control->limit.set(inputs); }
    std::optional<double> translation(size_t port) const override
    {
        return d_centers[port];
    }

    size_t run(const float* const* in, size_t count, const output_space& out) override;
    bool stopped_short() const override { return false; }
    void run_tail(const output_space& out) override;
    bool ending() const override { return d_ending; }
    bool finished() const override;
    void reset() override { start_at(0); }
    /// A reset, to the time of that input.
    void start_at(int64_t input);
    const channel_port& port(size_t channel) const { return d_ports[channel]; }

private:
    carrier carrier_at(double center_freq) const;
    void take_routes(const std::vector<tuner_control::setting>& now);
    void blend_routes();
    bool send_backlogs();

    std::shared_ptr<tuner_control> d_control;
    rates d_fastest;
    std::vector<double> d_centers;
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
