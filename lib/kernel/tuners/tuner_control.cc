// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/tuners/tuner_control.h"

#include "kernel/mixing/offset_watch.h"
#include "kernel/planning/band_job.h"
#include "kernel/tuners/bandpass_tuners.h"
#include "kernel/tuners/fft_tuners.h"

namespace gr::farrow {

namespace detail {

namespace {

using tuner_request = tuner_control::request;
using tuner_settings = std::vector<tuner_control::setting>;

constexpr std::array<command_key<tuner_request>, 7> tuner_commands{ {
    { "channel", nullptr, &tuner_request::channel },
    { "center_freq", nullptr, &tuner_request::center_freq },
    { "enabled", nullptr, &tuner_request::enabled },
    { "freq", &tuner_request::freq },
    { "bandwidth", nullptr, &tuner_request::bandwidth },
    { "transition", nullptr, &tuner_request::transition },
    { "channel_rate", nullptr, &tuner_request::channel_rate },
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

tuner_settings settings_in(const std::vector<channel>& channels, const tuner_plan& plan)
{
    tuner_settings settings;
    for (const channel& one : channels) {
        settings.push_back({ one.center_freq, one.enabled, one.bandwidth, one.transition,
                             plan.first_route(settings.size()) });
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
      settings(settings_in(job.channels, *plan))
{
    for (size_t c = 0; c < job.channels.size(); ++c) {
        watch_offset(warning, job.channels[c].center_freq, job.input_rate,
                     job.input_width == 1, c);
    }
}

std::vector<std::string> tuner_control::command_keys() { return keys_in(tuner_commands); }

size_t tuner_control::checked_index(double index) const
{
    return static_cast<size_t>(
        require_whole("channel", index, 0, static_cast<double>(job.channels.size() - 1)));
}

void tuner_control::update(const command& values)
{
    update(request_from<request>(values, tuner_commands));
}

void tuner_control::update(const request& asked)
{
    settings.change([&](tuner_settings& draft) { edit(asked, draft); });
}

void tuner_control::edit(const request& asked, tuner_settings& draft)
{
    const auto retune = [&](size_t index, double center_freq) {
        job.check_center(index, center_freq);
        watch_offset(warning, center_freq, job.input_rate, job.input_width == 1, index);
        draft[index].center_freq = center_freq;
    };
    const size_t count = asked.channel ? asked.channel->count : draft.size();
    const auto check_length = [&](const char* key,
                                  const std::optional<command::list>& values,
                                  bool one_for_all) {
        if (values && values->count != count && !(values->count == 1 && one_for_all)) {
            reject(std::string("the length of ") + key,
                   static_cast<double>(values->count),
                   std::to_string(count) +
                       (asked.channel ? ", as that of channel is"
                                      : ", or the command must name a channel"));
        }
    };
    check_length("center_freq", asked.center_freq, asked.channel.has_value());
    check_length("enabled", asked.enabled, true);
    check_length("bandwidth", asked.bandwidth, true);
    check_length("transition", asked.transition, true);
    check_length("channel_rate", asked.channel_rate, true);
    size_t before = 0;
    for (size_t i = 0; i < count; ++i) {
        const size_t index = asked.channel ? checked_index(asked.channel->first[i]) : i;
        const auto value_in = [&](const command::list& values) {
            return values.first[values.count == 1 ? 0 : i];
        };
        if (asked.center_freq) {
            retune(index, value_in(*asked.center_freq));
        }
        if (asked.freq && asked.channel) {
            retune(index, *asked.freq);
        }
        if (asked.enabled) {
            draft[index].enabled =
                require_whole("enabled", value_in(*asked.enabled), 0, 1) == 1;
        }
        const auto given_in = [&](const std::optional<command::list>& values) {
            return values ? std::optional(value_in(*values)) : std::nullopt;
        };
        if (const double rate = job.channels[index].output_rate;
            given_in(asked.channel_rate).value_or(rate) != rate) {
            reject("the rate of channel " + std::to_string(index),
                   value_in(*asked.channel_rate),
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
        return std::remainder((f - now.center_freq) / d_control->job.input_rate, 1);
    });
    return now.route->response(offsets);
}

std::vector<mask_band> live_tuners::mask(int index) const
{
    const auto now = d_control->settings.get()[d_control->checked_index(index)];
    const double rate = d_control->job.input_rate;
    const double pass = now.bandwidth / 2 / rate;
    const detail::band_job band{ { pass, pass + now.transition / rate, 0, 0 },
                                 { std::remainder(now.center_freq / rate, 1) },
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
