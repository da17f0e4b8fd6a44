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
    d_tuners = d_control->plan->make();
    const auto first = d_control->settings.get();
    for (size_t c = 0; c < job.channels.size(); ++c) {
        const channel& one = job.channels[c];
        d_fastest.output = std::max(d_fastest.output, one.output_rate);
        d_look_ahead = std::max(d_look_ahead, first[c].route->latency());
        d_centers.push_back(one.center_freq);
        d_tracks.emplace_back(carrier_at(one.center_freq), retunes_in_flight);
        d_ports.emplace_back(d_outlet, c, rates{ job.input_rate, one.output_rate },
                             first[c].route->most_outputs(), one.enabled);
        d_routes.emplace_back(d_ports.back(), d_tracks.back())
            .add(first[c].route, *d_tuners, 0);
    }
    d_outlet.backlogged.reserve(d_ports.size());
    d_tuners->start_at(0);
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
    add("bandwidth", [&](size_t c) { return now[c].bandwidth; });
    add("transition", [&](size_t c) { return now[c].transition; });
    add("channel_rate", [&](size_t c) { return d_control->job.channels[c].output_rate; });
}

bool tuner_stream::apply_changes()
{
    const auto* now = d_ending ? nullptr : d_control->settings.take();
    if (now == nullptr) {
        return false;
    }
    for (size_t c = 0; c < now->size(); ++c) {
        const double center_freq = (*now)[c].center_freq;
        if (std::exchange(d_centers[c], center_freq) != center_freq) {
            d_tracks[c].steer(d_outlet.consumed, carrier_at(center_freq), 0);
        }
        d_ports[c].set_enabled(d_outlet.consumed, (*now)[c].enabled);
    }
    take_routes(*now);
    return true;
}

void tuner_stream::take_routes(const std::vector<tuner_control::setting>& now)
{
    d_look_ahead = 0;
    for (size_t c = 0; c < now.size(); ++c) {
        if (now[c].route.get() != d_routes[c].latest()) {
            if (!d_routes[c].is_changing()) {
                d_changing.push_back(&d_routes[c]);
            }
            d_routes[c].add(now[c].route, *d_tuners, d_outlet.consumed);
        }
        d_look_ahead = std::max(d_look_ahead, d_ports[c].look_ahead());
    }
    if (!d_changing.empty() && d_outlet.consumed == d_origin) { // nothing to fade from
        start_at(d_origin);
    }
}

void tuner_stream::blend_routes()
{
    const auto is_done = [](channel_routes* routes) {
        routes->blend();
        return !routes->is_changing();
    };
    d_changing.erase(std::remove_if(d_changing.begin(), d_changing.end(), is_done),
                     d_changing.end());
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
        blend_routes();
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
        blend_routes();
    }
}

bool tuner_stream::finished() const
{
    return std::all_of(d_ports.begin(), d_ports.end(),
                       [](const channel_port& port) { return port.finished(); });
}

void tuner_stream::start_at(int64_t input)
{
    d_outlet.consumed = d_origin = input;
    for (size_t c = 0; c < d_ports.size(); ++c) {
        d_tracks[c].reset();
        d_ports[c].reset();
        d_routes[c].restart();
    }
    d_changing.clear();
    d_outlet.backlogged.clear();
    d_tuners->start_at(input);
    d_ending = false;
}

} // namespace gr::farrow::detail
