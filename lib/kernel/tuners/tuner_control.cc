// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/tuners/tuner_control.h"

#include "kernel/mixing/offset_watch.h"
#include "kernel/planning/band_job.h"
#include "kernel/stream/list_request.h"
#include "kernel/tuners/bandpass_tuners.h"
#include "kernel/tuners/fft_tuners.h"

namespace gr::farrow {

namespace detail {

namespace {

using tuner_request = tuner_control::request;
using tuner_settings = std::vector<tuner_control::setting>;

constexpr std::array<command_key<tuner_request>, 9> tuner_commands{ {
    { "channel", nullptr, &tuner_request::channel },
    { "center_freq", nullptr, &tuner_request::center_freq },
    { "enabled", nullptr, &tuner_request::enabled },
    { "freq", &tuner_request::freq },
    { "bandwidth", nullptr, &tuner_request::bandwidth },
    { "transition", nullptr, &tuner_request::transition },
    { "channel_rate", nullptr, &tuner_request::channel_rate },
    { "phase", nullptr, &tuner_request::phase },
    { "rx_freq", &tuner_request::rx_freq },
} };

std::unique_ptr<tuner_plan> plan_for(const tuner_job& job)
{
    job.check();
    const band_list list = job.list_bands();
    if (job.options.structure == "bandpass") {
        return plan_bandpass_tuners(job, list);
    }
    auto shared = std::make_unique<fft_tuners_plan>(job, list);
    // Past this many, the FFT always wins.
    constexpr size_t most_apart = 8;
    if (job.options.structure == "auto" && job.channels.size() <= most_apart) {
        // The model knows AVX2, and wider vectors speed up only our own loops. So up to
        // two channels are sure to be no slower than bandpass blocks only if they are the
        // same.
        const double apart = bandpass_tuners_cost(job, list);
        if (apart < (job.channels.size() <= 2 ? HUGE_VAL : 1.4 * shared->cost())) {
            return plan_bandpass_tuners(job, list);
        }
    }
    return shared;
}

tuner_settings settings_in(const tuner_job& job, const tuner_plan& plan)
{
    tuner_settings settings;
    for (const channel& one : job.channels) {
        settings.push_back({ one.center_freq, one.enabled, one.bandwidth, one.transition,
                             plan.first_route(settings.size()),
                             job.options.follow_rx_freq ? job.options.rx_freq : 0 });
    }
    return settings;
}

/// A request for one channel, whose number the caller keeps.
tuner_request request_for(const double& number)
{
    tuner_request asked;
    asked.channel = { &number, 1 };
    return asked;
}

size_t nearest_enabled(const tuner_settings& settings, double freq)
{
    const auto rank = [&](const tuner_control::setting& one) {
        return std::pair(!one.enabled, std::abs(one.center_freq - freq));
    };
    return std::min_element(
               settings.begin(), settings.end(),
               [&](const auto& a, const auto& b) { return rank(a) < rank(b); }) -
           settings.begin();
}

} // namespace

tuner_control::tuner_control(tuner_job given)
    : job(std::move(given)), plan(plan_for(job)), description(plan->describe()),
      settings(settings_in(job, *plan))
{
    for (size_t c = 0; c < job.channels.size() && !job.options.follow_rx_freq; ++c) {
        watch_offset(warning, job.channels[c].center_freq, job.input_rate,
                     job.input_width == 1, c);
    }
}

std::vector<std::string> tuner_control::command_keys() const
{
    return keys_in(tuner_commands);
}

size_t tuner_control::checked_index(double index) const
{
    return static_cast<size_t>(
        require_whole("channel", index, 0, static_cast<double>(job.channels.size() - 1)));
}

void tuner_control::update(const command& values)
{
    auto asked = request_from<request>(values, tuner_commands);
    asked.since = values.since;
    update(asked);
}

void tuner_control::update(const request& asked)
{
    settings.change([&](tuner_settings& draft) { edit(asked, draft); });
}

void tuner_control::edit(const request& asked, tuner_settings& draft)
{
    const auto retune = [&](size_t index, double center_freq) {
        job.check_center(index, center_freq);
        if (!job.options.follow_rx_freq) {
            watch_offset(warning, center_freq, job.input_rate, job.input_width == 1,
                         index);
        }
        draft[index].center_freq = center_freq;
    };
    const list_request lists("channel", asked.channel, draft.size());
    lists.check("center_freq", asked.center_freq, false);
    lists.check("enabled", asked.enabled);
    lists.check("bandwidth", asked.bandwidth);
    lists.check("transition", asked.transition);
    lists.check("channel_rate", asked.channel_rate);
    lists.check("phase", asked.phase);
    if (asked.rx_freq) {
        if (!job.options.follow_rx_freq) {
            reject("follow_rx_freq", "false", "true for rx_freq to be set");
        }
        require_between("rx_freq", *asked.rx_freq, -tuner_job::highest_freq,
                        tuner_job::highest_freq);
        for (setting& one : draft) {
            one.rx_freq = *asked.rx_freq;
        }
    }

    size_t before = 0;
    for (size_t i = 0; i < lists.count(); ++i) {
        const size_t index = lists.index(i);
        const auto given_in = [i](const list_request::values& values) {
            return list_request::value(values, i);
        };
        const setting old = draft[index];
        if (asked.phase) {
            draft[index].phase =
                require_between("phase", *given_in(asked.phase), -1e9, 1e9);
            draft[index].phase_since = asked.since;
            ++draft[index].phases;
        }
        if (asked.center_freq) {
            retune(index, *given_in(asked.center_freq));
        }
        if (asked.freq && asked.channel) {
            retune(index, *asked.freq);
        }
        if (asked.enabled) {
            draft[index].enabled =
                require_whole("enabled", *given_in(asked.enabled), 0, 1) == 1;
        }
        note_call(old, asked, draft[index]);
        if (const double rate = job.channels[index].output_rate;
            given_in(asked.channel_rate).value_or(rate) != rate) {
            reject("the rate of channel " + std::to_string(index),
                   *given_in(asked.channel_rate),
                   number_text(rate) + ", since it is fixed while the bank runs");
        }
        if (asked.bandwidth || asked.transition) {
            set_widths(index, given_in(asked.bandwidth), given_in(asked.transition),
                       draft, std::exchange(before, index));
        }
    }
    if (asked.freq && !asked.channel) {
        retune(nearest_enabled(draft, *asked.freq), *asked.freq);
    }
}

/// What has been sent cannot be taken back, so a retune in the past starts a call too.
void tuner_control::note_call(const setting& before,
                              const request& asked,
                              setting& now) const
{
    const double since = std::min(asked.since, job.options.history);
    const bool is_past = since * job.input_rate > 0.5;
    if (now.enabled && (asked.starts_call || !before.enabled ||
                        (is_past && now.center_freq != before.center_freq))) {
        ++now.calls;
        now.call_since = is_past ? since : 0;
    }
}

void tuner_control::set_widths(size_t index,
                               std::optional<double> bandwidth,
                               std::optional<double> transition,
                               tuner_settings& draft,
                               size_t like) const
{
    setting& now = draft[index];
    const double rate = job.channels[index].output_rate;
    if (!transition && now.transition != channel(0, rate, now.bandwidth).transition) {
        transition = now.transition; // only a default one follows the bandwidth
    }
    const channel wanted(0, rate, bandwidth.value_or(now.bandwidth), transition);
    job.check_band(index, wanted);
    const auto has_them = [&](size_t other) {
        return job.channels[other].output_rate == rate &&
               draft[other].bandwidth == wanted.bandwidth &&
               draft[other].transition == wanted.transition;
    };
    if (!has_them(index)) {
        now.route =
            has_them(like)
                ? draft[like].route
                : plan->route_for({ rate, wanted.bandwidth / 2, wanted.transition });
        limit.check(now.route->latency());
        now.bandwidth = wanted.bandwidth;
        now.transition = wanted.transition;
    }
}

} // namespace detail

live_tuners::live_tuners(std::shared_ptr<detail::tuner_control> control)
    : d_control(std::move(control))
{
}

void live_tuners::set_center_freq(int index, double center_freq)
{
    const double number = index;
    auto asked = detail::request_for(number);
    asked.center_freq = { &center_freq, 1 };
    d_control->update(asked);
}

void live_tuners::set_enabled(int index, bool enabled)
{
    const double number = index;
    const double value = enabled ? 1 : 0;
    auto asked = detail::request_for(number);
    asked.enabled = { &value, 1 };
    d_control->update(asked);
}

void live_tuners::set_bandwidth(int index,
                                double bandwidth,
                                std::optional<double> transition)
{
    const double number = index;
    auto asked = detail::request_for(number);
    asked.bandwidth = { &bandwidth, 1 };
    if (transition) {
        asked.transition = { &*transition, 1 };
    }
    d_control->update(asked);
}

void live_tuners::set_phase(int index, double phase)
{
    const double number = index;
    auto asked = detail::request_for(number);
    asked.phase = { &phase, 1 };
    d_control->update(asked);
}

void live_tuners::start_call(int index, double center_freq, double seconds_ago)
{
    const double number = index;
    const double on = 1;
    auto asked = detail::request_for(number);
    asked.center_freq = { &center_freq, 1 };
    asked.enabled = { &on, 1 };
    asked.starts_call = true;
    asked.since =
        require_between("seconds_ago", seconds_ago, 0, d_control->job.options.history);
    d_control->update(asked);
}

void live_tuners::set_rx_freq(double rx_freq)
{
    detail::tuner_request asked;
    asked.rx_freq = rx_freq;
    d_control->update(asked);
}

double live_tuners::rx_freq() const { return d_control->settings.get()[0].rx_freq; }

bool live_tuners::in_band(int index) const
{
    const auto now = d_control->settings.get()[d_control->checked_index(index)];
    return d_control->job.holds(now.offset(), now.bandwidth);
}

double live_tuners::center_freq(int index) const
{
    return d_control->settings.get()[d_control->checked_index(index)].center_freq;
}

bool live_tuners::enabled(int index) const
{
    return d_control->settings.get()[d_control->checked_index(index)].enabled;
}

std::vector<channel> live_tuners::channels() const
{
    std::vector<channel> all = d_control->job.channels;
    const auto now = d_control->settings.get();
    for (size_t c = 0; c < all.size(); ++c) {
        all[c].center_freq = now[c].center_freq;
        all[c].enabled = now[c].enabled;
        all[c].bandwidth = now[c].bandwidth;
        all[c].transition = now[c].transition;
    }
    return all;
}

double live_tuners::latency() const
{
    double longest = 0;
    for (const auto& one : d_control->settings.get()) {
        longest = std::max(longest, one.route->latency());
    }
    return longest;
}

double live_tuners::latency(int index) const
{
    return d_control->settings.get()[d_control->checked_index(index)].route->latency();
}

std::vector<std::complex<double>>
live_tuners::frequency_response(int index, const std::vector<double>& freq) const
{
    const auto now = d_control->settings.get()[d_control->checked_index(index)];
    std::vector<double> offsets(freq.size());
    std::transform(freq.begin(), freq.end(), offsets.begin(), [&](double f) {
        return std::remainder((f - now.offset()) / d_control->job.input_rate, 1);
    });
    return now.route->response(offsets);
}

std::vector<mask_band> live_tuners::mask(int index) const
{
    const auto now = d_control->settings.get()[d_control->checked_index(index)];
    const double rate = d_control->job.input_rate;
    const double pass = now.bandwidth / 2 / rate;
    const detail::band_job band{ { pass, pass + now.transition / rate, 0, 0 },
                                 { std::remainder(now.offset() / rate, 1) },
                                 std::nullopt,
                                 1,
                                 true };
    return band.bands(rate, 1);
}

std::string live_tuners::describe() const
{
    std::string text = d_control->description;
    const auto now = d_control->settings.get();
    for (size_t c = 0; c < now.size(); ++c) {
        if (now[c].route != d_control->plan->first_route(c)) {
            text += "\nchannel " + std::to_string(c) + " is now " +
                    number_text(now[c].bandwidth, 9) +
                    " wide:" + now[c].route->describe();
        }
    }
    return text;
}

} // namespace gr::farrow
