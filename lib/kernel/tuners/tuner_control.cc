// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/tuners/tuner_control.h"

#include "kernel/tuners/bandpass_tuners.h"
#include "kernel/tuners/fft_tuners.h"

namespace gr::farrow {

namespace detail {

namespace {

using tuner_request = tuner_control::request;
using tuner_settings = std::vector<tuner_control::setting>;

constexpr std::array<command_key<tuner_request>, 4> tuner_commands{ {
    { "channel", nullptr, &tuner_request::channel },
    { "center_freq", nullptr, &tuner_request::center_freq },
    { "enabled", nullptr, &tuner_request::enabled },
    { "freq", &tuner_request::freq },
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

double longest_latency(const tuner_plan& plan, size_t channels)
{
    double longest = 0;
    for (size_t c = 0; c < channels; ++c) {
        longest = std::max(longest, plan.latency(c));
    }
    return longest;
}

tuner_settings settings_in(const std::vector<channel>& channels)
{
    tuner_settings settings;
    for (const channel& one : channels) {
        settings.push_back({ one.center_freq, one.enabled });
    }
    return settings;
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
      latency(longest_latency(*plan, job.channels.size())),
      settings(settings_in(job.channels))
{
    for (size_t c = 0; c < job.channels.size(); ++c) {
        offsets.look_at(job.channels[c].center_freq, job.input_rate, job.input_width == 1,
                        c);
    }
}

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
        offsets.look_at(center_freq, job.input_rate, job.input_width == 1, index);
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
    }
    if (asked.freq && !asked.channel) {
        retune(nearest_enabled(draft, *asked.freq), *asked.freq);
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
    d_control->update({ { { &number, 1 } }, { { &center_freq, 1 } }, {}, {} });
}

void live_tuners::set_enabled(int index, bool enabled)
{
    const double number = index;
    const double value = enabled ? 1 : 0;
    d_control->update({ { { &number, 1 } }, {}, { { &value, 1 } }, {} });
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
    }
    return all;
}

double live_tuners::latency() const { return d_control->latency; }

double live_tuners::latency(int index) const
{
    return d_control->plan->latency(d_control->checked_index(index));
}

std::string live_tuners::describe() const { return d_control->description; }

} // namespace gr::farrow
