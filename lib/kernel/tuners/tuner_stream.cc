// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/tuners/tuner_stream.h"

#include "simd/flush_denormals.h"

namespace gr::farrow::detail {

namespace {

// A block looks at every port after each piece of integer input.
constexpr size_t piece_for_a_port = 32;
constexpr size_t retunes_in_flight = 16;

} // namespace

tuner_stream::tuner_stream(std::shared_ptr<tuner_control> control, bool leads)
    : block_kernel({ input_format_in(control->job.options, control->job.input_width),
                     { control->job.input_width, 1 },
                     piece_for_a_port * control->job.channels.size() }),
      d_control(std::move(control)),
      d_leads(leads), d_fastest{ d_control->job.input_rate, 0 },
      d_true_rate(d_fastest.input)
{
    const tuner_job& job = d_control->job;
    d_tuners = d_control->plan->make();
    const auto first = d_control->settings.get();
    for (size_t c = 0; c < job.channels.size(); ++c) {
        const rates rate{ job.input_rate, job.channels[c].output_rate };
        const auto& one = first[c];
        const bool is_held = job.holds(one.offset(), one.bandwidth);
        d_fastest.output = std::max(d_fastest.output, rate.output);
        d_look_ahead = std::max(d_look_ahead, one.route->latency());
        d_applied.push_back({ one.center_freq, is_held ? one.offset() : 0, is_held });
        d_tracks.emplace_back(carrier_at(d_applied.back().offset), retunes_in_flight);
        const auto replayed = static_cast<size_t>(job.options.history * rate.output);
        d_ports.emplace_back(
            d_outlet, c, rate,
            one.route->most_outputs() * (replayed > 0 ? 2 : 1) + replayed, one.enabled);
        d_ports.back().set_silent(!is_held);
        d_routes.emplace_back(d_ports.back(), d_tracks.back())
            .add(one.route, *d_tuners, 0);
    }
    d_rx_freq = first[0].rx_freq;
    d_outlet.backlogged.reserve(d_ports.size());
    d_switched.reserve(d_ports.size());
    d_tuners->start_at(0);
}

carrier tuner_stream::carrier_at(double offset) const
{
    return { offset, fixed::signed_quotient(offset, d_fastest.input), nullptr };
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
    values.add_list("channel", now.size(), [](size_t c) { return c; });
    values.add_list("center_freq", now.size(),
                    [&](size_t c) { return now[c].center_freq; });
    values.add_list("enabled", now.size(), [&](size_t c) { return now[c].enabled; });
    values.add_list("bandwidth", now.size(), [&](size_t c) { return now[c].bandwidth; });
    values.add_list("transition", now.size(),
                    [&](size_t c) { return now[c].transition; });
    values.add_list("channel_rate", now.size(),
                    [&](size_t c) { return d_control->job.channels[c].output_rate; });
    values.add("rx_freq", now[0].rx_freq);
}

void tuner_stream::follow_input_freq(double freq)
{
    if (d_control->job.options.follow_rx_freq) {
        tuner_control::request asked;
        asked.rx_freq = freq;
        d_control->update(asked);
    }
}

bool tuner_stream::apply_changes()
{
    const auto* now = d_ending ? nullptr : d_control->settings.take(d_leads);
    if (now == nullptr) {
        return false;
    }
    if (std::exchange(d_rx_freq, now->front().rx_freq) != now->front().rx_freq) {
        d_steady_from = d_outlet.consumed;
    }
    take_routes(*now);
    for (size_t c = 0; c < now->size(); ++c) {
        apply(c, (*now)[c]);
    }
    d_must_report = true;
    return true;
}

void tuner_stream::apply(size_t channel, const tuner_control::setting& now)
{
    applied& was = d_applied[channel];
    channel_port& port = d_ports[channel];
    const int64_t input = d_outlet.consumed;
    const bool starts = std::exchange(was.calls, now.calls) != now.calls && now.enabled;
    const bool stops = port.is_sending() && (starts || !now.enabled);
    // What the radio heard elsewhere is of no use to a call.
    const int64_t ago =
        starts
            ? std::min({ static_cast<int64_t>(std::llround(now.call_since * d_true_rate)),
                         static_cast<int64_t>(d_control->job.past()),
                         input - d_steady_from })
            : 0;

    was.center_freq = now.center_freq;
    was.is_held = d_control->job.holds(now.offset(), now.bandwidth);
    if (was.is_held && std::exchange(was.offset, now.offset()) != now.offset()) {
        d_tracks[channel].steer_late(input, carrier_at(was.offset), ago);
        was.changed = input;
    }
    if (std::exchange(was.phases, now.phases) != now.phases) {
        d_tracks[channel].set_phase(input, now.phase, now.phase_since * d_true_rate);
        was.changed = input;
    }

    if (stops) {
        port.switch_off();
    }
    port.set_silent(!was.is_held);
    if (starts) {
        // A route holds the old band for its look-ahead, and as long again if an old call
        // kept the carrier. With no past to go back to, a call cannot wait for that one.
        const bool is_stale =
            static_cast<double>(input - was.changed) <= 2 * port.look_ahead();
        port.start_call(
            (ago > 0 || is_stale) && (port.is_idle() || d_tuners->keeps_past()), ago);
    }
    if ((starts || stops) &&
        std::find(d_switched.begin(), d_switched.end(), channel) == d_switched.end()) {
        d_switched.push_back(channel);
    }
}

/// Between steps: gives each call its own carrier, and restarts the routes of fresh ones.
void tuner_stream::start_calls()
{
    const auto is_settled = [&](size_t c) {
        while (const auto call = d_ports[c].take_fresh_call()) {
            d_tracks[c].ignore_from(std::max(d_ports[c].carrier_end(), call->opened + 1));
            d_tracks[c].forget_before(call->opened);
            d_changing.erase(
                std::remove(d_changing.begin(), d_changing.end(), &d_routes[c]),
                d_changing.end());
            d_routes[c].start_call(call->first_input);
        }
        d_tracks[c].ignore_from(d_ports[c].carrier_end());
        return d_ports[c].is_idle();
    };
    d_switched.erase(std::remove_if(d_switched.begin(), d_switched.end(), is_settled),
                     d_switched.end());
}

/// Once for each centre that a channel is given.
void tuner_stream::report_silences()
{
    for (size_t c = 0; c < d_applied.size(); ++c) {
        applied& one = d_applied[c];
        if (one.is_held || !d_ports[c].is_sending() ||
            std::exchange(one.reported, one.center_freq) == one.center_freq) {
            continue;
        }
        const double half = d_fastest.input / 2;
        const double low = d_rx_freq - (d_control->job.input_width == 2 ? half : 0);
        d_control->warning.give_another(
            "channel " + std::to_string(c) + ", at " + number_text(one.center_freq) +
            " Hz, is silent while it is outside the radio's band, which is now " +
            number_text(low) + " to " + number_text(d_rx_freq + half) + " Hz" +
            (d_rx_freq == 0 ? ". If the source sends no rx_freq tags, give rx_freq"
                            : ""));
    }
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
            d_applied[c].changed = d_outlet.consumed;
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
    if (count > 0 && d_leads && std::exchange(d_must_report, false)) {
        report_silences();
    }
    start_calls();
    size_t done = 0;
    while (send_backlogs() && done < count) {
        const size_t most = d_switched.empty() ? count : tuner_set::short_step;
        done += d_tuners->push(in[0] + done * d_control->job.input_width,
                               std::min(count - done, most));
        blend_routes();
        start_calls();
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
    start_calls();
    while (send_backlogs() && !finished()) {
        d_tuners->push_silence();
        blend_routes();
        start_calls();
    }
}

bool tuner_stream::finished() const
{
    return std::all_of(d_ports.begin(), d_ports.end(),
                       [](const channel_port& port) { return port.finished(); });
}

void tuner_stream::start_at(int64_t input)
{
    d_outlet.consumed = d_origin = d_steady_from = input;
    for (size_t c = 0; c < d_ports.size(); ++c) {
        d_tracks[c].reset();
        d_ports[c].reset();
        d_routes[c].restart();
        d_applied[c].changed = INT64_MIN / 2;
    }
    d_switched.clear();
    d_changing.clear();
    d_outlet.backlogged.clear();
    d_tuners->start_at(input);
    d_ending = false;
}

} // namespace gr::farrow::detail
