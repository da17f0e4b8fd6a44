// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/rate/rate_control.h"

#include "kernel/planning/planner.h"

#include "kernel/mixing/offset_watch.h"

#include <algorithm>

namespace gr::farrow::detail {

namespace {

constexpr double max_shift = 1000;

using rate_keys = std::vector<command_key<rate_request>>;

rate_keys joined(rate_keys first, const rate_keys& second)
{
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

const rate_keys shared_commands{
    { "input_rate", &rate_request::input_rate },
    { "output_rate", &rate_request::output_rate },
    { "ramp", &rate_request::ramp },
    { "shift_time", &rate_request::shift },
    { "gain", &rate_request::gain },
    { "attenuation_db", &rate_request::attenuation_db },
    { "ripple_db", &rate_request::ripple_db },
};
const rate_keys lowpass_commands =
    joined(shared_commands,
           { { "passband", &rate_request::passband },
             { "stopband", &rate_request::stopband },
             { "passband_fraction", &rate_request::passband_fraction },
             { "stopband_fraction", &rate_request::stopband_fraction } });
const rate_keys bandpass_commands =
    joined({ { "center_freq", &rate_request::center_freq },
             { "freq", &rate_request::center_freq },
             { "phase", &rate_request::phase },
             { "carrier_freq", &rate_request::carrier_freq } },
           lowpass_commands);
const rate_keys tunable_commands = joined({ { "cutoff", nullptr, &rate_request::cutoff },
                                            { "transition", &rate_request::transition } },
                                          shared_commands);

int64_t checked_ramp(double ramp)
{
    return std::llround(require_between("ramp", ramp, 0, 1e12));
}

double checked_gain(double gain) { return require_between("gain", gain, -1e30, 1e30); }

rate_request doppler_in(const modulator_options& options)
{
    doppler_table table = read_doppler(options.doppler_file);
    require_between("doppler_start", options.doppler_start, -1e14, 1e14);
    for (double& time : table.times) {
        time -= options.doppler_start;
    }
    auto asked = rate_request::of(&rate_request::doppler,
                                  doppler_course::checked(std::move(table)));
    asked.carrier_freq = options.carrier_freq;
    return asked;
}

} // namespace

rate_control::rate_control(const conversion& job, std::shared_ptr<clip_meter> clipping)
    : d_planner(job), d_band(job.band), d_is_tunable(job.edges.has_value()),
      d_format({ job.band ? 2 : job.samples.in, checked_streams(job.options.streams) }),
      d_back_end(simd::back_end::named(job.options.backend)),
      d_clipping(std::move(clipping)), d_running_ratio(job.rate.ratio()),
      d_settings(first_settings(job))
{
    if (d_band) {
        d_mixers = std::make_shared<const mixer_loops>(
            d_back_end, current().stages->allowance(), d_band->mixing(job.rate.ratio()));
    }
}

rate_control::settings rate_control::first_settings(const conversion& job)
{
    settings first;
    first.rate = d_planner.checked(job.rate);
    first.range = d_planner.range_around(job.rate.ratio());
    first.ramp = checked_ramp(job.options.ramp);
    first.gain = checked_gain(job.options.gain);
    first.follows_input = job.follows_input;
    first.steady = (job.edges || job.options.rate_range == 0) && !job.options.ratio_port;
    if (job.edges) {
        first.goal = *job.edges;
    } else if (const auto* spec = std::get_if<filter_spec>(&job.filter)) {
        first.goal = *spec;
    }
    if (d_band && !d_band->options().doppler_file.empty()) {
        edit_carrier(first, doppler_in(d_band->options()));
    }
    rate_planner::fit_goal(first);
    if (d_band) {
        tune(first, job.center_freq);
    }
    d_planner.design(first);
    take_plan(first);
    d_sure_reach = d_planner.reach(first);
    return first;
}

void rate_control::tune(settings& now, double center_freq)
{
    const rates rate = now.rate;
    now.tuning = d_band->tune(rate, center_freq, std::get_if<filter_spec>(&now.goal));
    const widths sides = d_band->samples();
    watch_offset(d_warning, center_freq, std::max(rate.input, rate.output),
                 (rate.input >= rate.output ? sides.in : sides.out) == 1);
}

void rate_control::edit_carrier(settings& now, const rate_request& asked) const
{
    if (asked.phase) {
        now.phase = require_between("phase", *asked.phase, -1e9, 1e9);
        now.phase_since = asked.since;
        ++now.phases;
    }
    now.doppler = asked.doppler.value_or(now.doppler);
    now.carrier_freq = asked.carrier_freq.value_or(now.carrier_freq);
    if (!now.doppler) {
        return;
    }
    // Anything under 100 kHz is a frequency in MHz.
    if (!(now.carrier_freq >= 1e5 && now.carrier_freq <= 1e15)) {
        reject("carrier_freq", now.carrier_freq,
               "the signal's radio frequency in Hz, such as 437.5e6");
    }
    if (!d_band->mixes_down() && !d_band->mixes_up()) {
        throw std::invalid_argument(
            "a Doppler table needs translate to receive, or from_baseband to "
            "transmit, but not both");
    }
    now.steady = false;
}

const rate_keys& rate_control::commands() const
{
    return d_is_tunable ? tunable_commands
           : d_band     ? bandpass_commands
                        : lowpass_commands;
}

bool rate_control::update(const command& values, bool may_design)
{
    auto asked = request_from<rate_request>(values, commands());
    asked.since = values.since;
    return d_settings.try_change(
        [&](settings& now) { return edit(now, asked, may_design); });
}

void rate_control::update(const rate_request& asked)
{
    d_settings.change([&](settings& now) { edit(now, asked, true); });
}

bool rate_control::edit(settings& now, const rate_request& asked, bool may_design)
{
    const settings before = now;
    const double input = asked.input_rate.value_or(now.rate.input);
    now.rate = d_planner.checked(
        { input,
          asked.output_rate.value_or(now.follows_input ? input : now.rate.output) });
    now.follows_input = now.follows_input && now.rate.output == input;
    now.ramp = asked.ramp ? checked_ramp(*asked.ramp) : now.ramp;
    now.goal = goal_after(now.goal, asked, now.rate);
    const auto note = [&](changes& kind) {
        kind = { kind.count + 1, asked.abrupt ? 0 : now.ramp };
    };

    if (require_between("shift_time", asked.shift.value_or(0), -max_shift, max_shift) !=
        0) {
        now.total_shift = now.total_shift + fixed::signed_quotient(*asked.shift, 1);
        now.steady = false;
        note(now.of_shift);
    }
    edit_carrier(now, asked);
    if (checked_gain(asked.gain.value_or(now.gain)) != now.gain) {
        now.gain = *asked.gain;
        note(now.of_gain);
    }
    if (now.rate != before.rate) {
        // Both rates may change together, and their quotient round the other way.
        now.steady =
            now.steady && std::abs(now.rate.ratio() / before.rate.ratio() - 1) <= 0x1p-51;
        note(now.of_rate);
    }
    const bool is_new_goal = !(now.goal == before.goal);
    if (is_new_goal || now.rate != before.rate || now.steady != before.steady) {
        rate_planner::fit_goal(now);
    }
    const double center_freq = asked.center_freq.value_or(now.tuning.center_freq);
    if (d_band && (now.rate != before.rate || center_freq != now.tuning.center_freq)) {
        tune(now, center_freq);
        note(now.of_tuning);
    } else if (d_band && is_new_goal) {
        d_band->check_mirror(now.rate, center_freq, std::get_if<filter_spec>(&now.goal));
    }
    if (!refit(now, before, may_design)) {
        return false;
    }
    if (now.stages != before.stages) {
        note(now.of_filters);
    }
    return true;
}

/// Plans again if the new settings need it. False if they do, and it may not.
bool rate_control::refit(settings& now, const settings& before, bool may_design)
{
    // Only a Farrow stage follows the rate, and an earlier chain may still be fading.
    bool cuts = before.steady && !now.steady &&
                (now.filters->farrow() == nullptr || now.of_filters.count > 0);
    if (!now.range.holds(now.rate.ratio())) {
        now.range = d_planner.range_around(now.rate.ratio());
        cuts = cuts || !rate_planner::serves(*now.filters, now.range);
    }
    const bool is_new_goal = !(now.goal == before.goal);
    // A tunable filter's edges are in Hz.
    if (!cuts && !is_new_goal && !(d_is_tunable && now.rate.input != before.rate.input)) {
        return true;
    }
    if (!may_design) {
        return false;
    }
    now.may_optimise = now.may_optimise && !is_new_goal;
    now.cuts += cuts ? 1 : 0;
    if (now.of_rate.ramp > 0) {
        d_planner.design(now, { d_running_ratio.load(std::memory_order_relaxed),
                                before.rate.ratio() });
    } else {
        d_planner.design(now);
    }
    const double latency = now.filters->latency(now.range.low);
    if (is_new_goal) {
        d_limit.check(latency);
    }
    take_plan(now);
    if (cuts) {
        const auto kept = static_cast<double>(d_sure_reach);
        now.stand_in =
            now.filters->is_windowed && latency > kept
                ? chain_for(windowed_plan(now.band->blunted(2 * latency / kept)))
                : now.stages;
    }
    return true;
}

void rate_control::take_plan(settings& now)
{
    now.stages = chain_for(now.filters);
    if (now.is_narrowed) {
        d_warning.give([&] {
            const double lower = std::min(now.rate.input, now.rate.output);
            return "a rate of " + number_text(lower, 9) +
                   " Hz cannot hold all that this filter would pass, so its band is "
                   "narrowed "
                   "to what that rate can: frequency_response shows it. This is said "
                   "only once.";
        });
    }
}

std::shared_ptr<fading_chain> rate_control::chain_for(std::shared_ptr<const plan> filters)
{
    const double mixers = d_band ? d_band->mixing(filters->usual_ratio).least_time() : 0;
    auto made =
        std::make_shared<fading_chain>(std::move(filters), d_format, d_back_end, mixers);
    const std::lock_guard lock(d_chains_mutex);
    const auto is_spent = [](const auto& one) { return one.use_count() == 1; };
    d_chains.erase(std::remove_if(d_chains.begin(), d_chains.end(), is_spent),
                   d_chains.end());
    d_chains.push_back(made);
    return made;
}

void rate_control::list_settings(command& values) const
{
    const settings now = current();
    values.add("input_rate", now.rate.input);
    values.add("output_rate", now.rate.output);
    values.add("ramp", static_cast<double>(now.ramp));
    values.add("gain", now.gain);
    if (d_band && !d_is_tunable) {
        values.add("center_freq", now.tuning.center_freq);
        values.add("carrier_freq", now.carrier_freq);
    }
    list_goal(now.goal, now.rate, values);
}

std::optional<band_place> rate_control::place_of_band(const settings& now) const
{
    if (!d_band || d_is_tunable || !d_band->mixes_down()) {
        return std::nullopt;
    }
    const double centre = std::remainder(now.tuning.cycles.value(), 1);
    const bool is_real = d_band->samples().in + d_band->samples().out == 2;
    return band_place{ is_real ? std::abs(centre) : centre, is_real, false };
}

std::string rate_control::describe() const
{
    const settings now = current();
    return (d_band && !d_is_tunable
                ? d_band->describe(now.tuning, now.rate.ratio(), *d_mixers)
                : "") +
           now.stages->describe(now.rate.ratio());
}

} // namespace gr::farrow::detail
