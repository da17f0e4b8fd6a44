// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/combiner/combiner_control.h"

#include "kernel/mixing/offset_watch.h"
#include "kernel/stream/list_request.h"

namespace gr::farrow {

namespace detail {

namespace {

using combiner_request = combiner_control::request;

constexpr std::array<command_key<combiner_request>, 8> combiner_commands{ {
    { "carrier", nullptr, &combiner_request::carrier },
    { "channel", nullptr, &combiner_request::carrier },
    { "center_freq", nullptr, &combiner_request::center_freq },
    { "gain", nullptr, &combiner_request::gain },
    { "enabled", nullptr, &combiner_request::enabled },
    { "phase", nullptr, &combiner_request::phase },
    { "carrier_rate", nullptr, &combiner_request::carrier_rate },
    { "carrier_width", nullptr, &combiner_request::carrier_width },
} };

std::vector<combiner_control::setting> first_settings_of(const combiner_job& job)
{
    std::vector<combiner_control::setting> all;
    all.reserve(job.carriers.size());
    for (const auto& one : job.carriers) {
        all.push_back({ one.center_freq, one.gain, one.enabled });
    }
    return all;
}

void set_one(combiner_control& control,
             double index,
             std::optional<command::list> combiner_request::*member,
             double value)
{
    combiner_request asked;
    asked.carrier = { &index, 1 };
    asked.*member = { &value, 1 };
    control.update(asked);
}

} // namespace

combiner_control::combiner_control(combiner_job job)
    : plan(std::move(job)), settings(first_settings_of(plan.job))
{
    for (size_t c = 0; c < plan.job.carriers.size(); ++c) {
        watch_center(c, plan.job.carriers[c].center_freq);
    }
}

void combiner_control::watch_center(size_t index, double center_freq)
{
    watch_offset(warning, center_freq, plan.job.output_rate, plan.job.output_width == 1,
                 index, "carriers");
}

std::vector<std::string> combiner_control::command_keys()
{
    return keys_in(combiner_commands);
}

size_t combiner_control::checked_index(double index) const
{
    return list_request("carrier", command::list{ &index, 1 }, plan.job.carriers.size())
        .index(0);
}

void combiner_control::update(const command& values)
{
    auto asked = request_from<request>(values, combiner_commands);
    asked.since = values.since;
    const auto& entries = values.entries();
    const auto port = static_cast<double>(values.port.value_or(0));
    if (values.port && !asked.carrier &&
        std::none_of(entries.begin(), entries.end(),
                     [](const auto& entry) { return entry.is_list; })) {
        asked.carrier = { &port, 1 };
    }
    update(asked);
}

void combiner_control::update(const request& asked)
{
    settings.change([&](std::vector<setting>& draft) { edit(asked, draft); });
}

void combiner_control::edit(const request& asked, std::vector<setting>& draft)
{
    const list_request lists("carrier", asked.carrier, draft.size());
    lists.check("center_freq", asked.center_freq, false);
    lists.check("gain", asked.gain);
    lists.check("enabled", asked.enabled);
    lists.check("phase", asked.phase);
    lists.check("carrier_rate", asked.carrier_rate);
    lists.check("carrier_width", asked.carrier_width);
    for (size_t i = 0; i < lists.count(); ++i) {
        const size_t index = lists.index(i);
        setting& now = draft[index];
        if (const auto center_freq = list_request::value(asked.center_freq, i)) {
            plan.check_center(index, now.center_freq = *center_freq);
            watch_center(index, *center_freq);
        }
        if (const auto gain = list_request::value(asked.gain, i)) {
            plan.check_gain(index, now.gain = *gain);
        }
        if (const auto enabled = list_request::value(asked.enabled, i)) {
            now.enabled = require_whole("enabled", *enabled, 0, 1) == 1;
        }
        if (const auto phase = list_request::value(asked.phase, i)) {
            now.phase = require_between("phase", *phase, -1e9, 1e9);
            now.phase_since = asked.since;
            ++now.phases;
        }
        const auto keep = [&](const char* what, const list_request::values& given,
                              double fixed_value) {
            if (const auto value = list_request::value(given, i);
                value && *value != fixed_value) {
                reject(std::string("the ") + what + " of carrier " +
                           std::to_string(index),
                       *value,
                       number_text(fixed_value) +
                           ", since it is fixed while the combiner runs");
            }
        };
        keep("rate", asked.carrier_rate, plan.job.carriers[index].input_rate);
        keep("bandwidth", asked.carrier_width, plan.job.carriers[index].bandwidth);
    }
}

void combiner_control::list_settings(command& values) const
{
    const auto now = settings.get();
    values.add_list("channel", now.size(), [](size_t c) { return c; });
    values.add_list("center_freq", now.size(),
                    [&](size_t c) { return now[c].center_freq; });
    values.add_list("gain", now.size(), [&](size_t c) { return now[c].gain; });
    values.add_list("enabled", now.size(), [&](size_t c) { return now[c].enabled; });
    values.add_list("carrier_rate", now.size(),
                    [&](size_t c) { return plan.job.carriers[c].input_rate; });
    values.add_list("carrier_width", now.size(),
                    [&](size_t c) { return plan.job.carriers[c].bandwidth; });
}

} // namespace detail

live_combiner::live_combiner(std::shared_ptr<detail::combiner_control> control)
    : d_control(std::move(control))
{
}

void live_combiner::set_center_freq(int index, double center_freq)
{
    detail::set_one(*d_control, index, &detail::combiner_request::center_freq,
                    center_freq);
}

void live_combiner::set_gain(int index, double gain)
{
    detail::set_one(*d_control, index, &detail::combiner_request::gain, gain);
}

void live_combiner::set_enabled(int index, bool enabled)
{
    detail::set_one(*d_control, index, &detail::combiner_request::enabled,
                    enabled ? 1 : 0);
}

void live_combiner::set_phase(int index, double phase)
{
    detail::set_one(*d_control, index, &detail::combiner_request::phase, phase);
}

double live_combiner::center_freq(int index) const
{
    return d_control->settings.get()[d_control->checked_index(index)].center_freq;
}

double live_combiner::gain(int index) const
{
    return d_control->settings.get()[d_control->checked_index(index)].gain;
}

bool live_combiner::enabled(int index) const
{
    return d_control->settings.get()[d_control->checked_index(index)].enabled;
}

std::vector<carrier> live_combiner::carriers() const
{
    std::vector<carrier> all = d_control->plan.job.carriers;
    const auto now = d_control->settings.get();
    for (size_t c = 0; c < all.size(); ++c) {
        all[c].center_freq = now[c].center_freq;
        all[c].gain = now[c].gain;
        all[c].enabled = now[c].enabled;
    }
    return all;
}

double live_combiner::latency(int index) const
{
    const auto& job = d_control->plan.job;
    return d_control->plan.latency() *
           job.carriers[d_control->checked_index(index)].input_rate / job.output_rate;
}

int64_t live_combiner::clipped() const { return d_control->clipping->values; }

std::string live_combiner::describe() const { return d_control->plan.describe(); }

} // namespace gr::farrow
