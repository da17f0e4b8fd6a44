// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/tuners/tuner_stream.h"

#include "simd/flush_denormals.h"

namespace gr::farrow::detail {

namespace {

// A block looks at every port after each piece of integer input.
constexpr size_t piece_for_a_port = 32;
constexpr size_t retunes_in_flight = 16;

} // namespace

tuner_stream::tuner_stream(const tuner_job& job)
    : block_kernel({ job.options.input_format,
                     { job.input_width, 1 },
                     piece_for_a_port * job.channels.size() }),
      d_control(std::make_shared<tuner_control>(job)), d_fastest{ job.input_rate, 0 }
{
    const tuner_plan& plan = *d_control->plan;
    std::vector<tuner_ends> ends;
    for (size_t c = 0; c < job.channels.size(); ++c) {
        const channel& one = job.channels[c];
        d_fastest.output = std::max(d_fastest.output, one.output_rate);
        d_centers.push_back(one.center_freq);
        ends.push_back(
            { &d_tracks.emplace_back(carrier_at(one.center_freq), retunes_in_flight),
              &d_ports.emplace_back(
                  d_outlet, c, rates{ job.input_rate, one.output_rate },
                  channel_port::sizes{ plan.latency(c), plan.most_outputs(c) },
                  one.enabled) });
    }
    d_outlet.backlogged.reserve(d_ports.size());
    d_tuners = plan.make(ends);
}

carrier tuner_stream::carrier_at(double center_freq) const
{
    return { center_freq, fixed::signed_quotient(center_freq, d_fastest.input), nullptr };
}

port_list tuner_stream::ports() const
{
    return { { decoder().item_sizes() },
             port_list::side::of({ 2, d_ports.size() }),
             port_list::routing::one_to_all };
}

std::vector<output_grid*> tuner_stream::grids()
{
    std::vector<output_grid*> all;
    all.reserve(d_ports.size());
    for (channel_port& port : d_ports) {
        all.push_back(&port);
    }
    return all;
}

void tuner_stream::list_settings(command& values) const
{
    const auto now = d_control->settings.get();
    const auto add = [&](const char* key, const auto& value_of) {
        values.add_key(key, true);
        for (size_t c = 0; c < now.size(); ++c) {
            values.add_value(static_cast<double>(value_of(c)));
        }
    };
    add("channel", [](size_t c) { return c; });
    add("center_freq", [&](size_t c) { return now[c].center_freq; });
    add("enabled", [&](size_t c) { return now[c].enabled; });
}

bool tuner_stream::apply_changes()
{
    const auto* now = d_ending ? nullptr : d_control->settings.take();
    for (size_t c = 0; now != nullptr && c < now->size(); ++c) {
        const auto [center_freq, enabled] = (*now)[c];
        if (std::exchange(d_centers[c], center_freq) != center_freq) {
            d_tracks[c].steer(d_outlet.consumed, carrier_at(center_freq), 0);
        }
        d_ports[c].set_enabled(d_outlet.consumed, enabled);
    }
    return now != nullptr;
}

/// Returns whether none is left.
bool tuner_stream::send_backlogs()
{
    auto& ports = d_outlet.backlogged;
    ports.erase(std::remove_if(ports.begin(), ports.end(),
                               [](channel_port* port) { return port->send_backlog(); }),
                ports.end());
    return ports.empty();
}

size_t tuner_stream::run(const float* const* in, size_t count, const output_space& out)
{
    const simd::flush_denormals guard;
    d_outlet.space = out;
    size_t done = 0;
    while (send_backlogs() && done < count) {
        done += d_tuners->push(in[0] + done * d_control->job.input_width, count - done);
    }
    d_outlet.consumed += static_cast<int64_t>(done);
    return done;
}

void tuner_stream::run_tail(const output_space& out)
{
    const simd::flush_denormals guard;
    d_outlet.space = out;
    if (!std::exchange(d_ending, true)) {
        for (channel_port& port : d_ports) {
            port.end_at(d_outlet.consumed);
        }
    }
    while (send_backlogs() && !finished()) {
        d_tuners->push_silence();
    }
}

bool tuner_stream::finished() const
{
    return std::all_of(d_ports.begin(), d_ports.end(),
                       [](const channel_port& port) { return port.finished(); });
}

void tuner_stream::start_at(int64_t input)
{
    d_outlet.consumed = input;
    for (size_t c = 0; c < d_ports.size(); ++c) {
        d_tracks[c].reset();
        d_ports[c].reset();
    }
    d_outlet.backlogged.clear();
    d_tuners->start_at(input);
    d_ending = false;
}

} // namespace gr::farrow::detail
