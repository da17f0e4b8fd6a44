// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/tuners/tuner_job.h"

#include "filter/filter_limits.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace gr::farrow {

channel::channel(double center_freq,
                 double output_rate,
                 std::optional<double> bandwidth,
                 std::optional<double> transition,
                 bool enabled)
    : center_freq(center_freq), output_rate(output_rate),
      bandwidth(bandwidth.value_or(0.8 * output_rate)),
      transition(transition.value_or(
          std::min(this->bandwidth / 4, output_rate - this->bandwidth))),
      enabled(enabled)
{
}

namespace detail {

namespace {

constexpr double most_channels = 4096;
constexpr double lowest_ratio = 1e-6;
constexpr double highest_ratio = 100;
constexpr double narrowest = 1e-5;  // of the output rate
constexpr double most_cycles = 1e6; // of the centre, in a period of the lower rate
constexpr double longest_past = 1 << 28;
constexpr double slack = 1 + 1e-9; // for limits that are met exactly, but for rounding

std::string tidy(double value) { return number_text(value, 9); }

} // namespace

void tuner_job::reject_member(size_t index,
                              const char* member,
                              double value,
                              const std::string& allowed) const
{
    reject(names.list + ('[' + std::to_string(index) + "].") + member, value, allowed);
}

void tuner_job::check_band(size_t index, const channel& one) const
{
    const double ratio = one.output_rate / input_rate;
    if (!(ratio * slack >= lowest_ratio && ratio <= highest_ratio * slack)) {
        reject_member(index, names.own_rate, one.output_rate,
                      "from " + tidy(lowest_ratio * input_rate) + " to " +
                          tidy(highest_ratio * input_rate) +
                          ", which is 1e-06 to 100 times " + names.wide_rate);
    }
    const double least = narrowest * one.output_rate;
    const double lower = std::min(input_rate, one.output_rate);
    const std::string lower_name =
        ratio > 1 ? names.wide_rate : std::string("its ") + names.own_rate;
    if (!(one.bandwidth * slack >= least && one.bandwidth + least <= lower * slack)) {
        reject_member(index, "bandwidth", one.bandwidth,
                      "from " + tidy(least) + " to " + tidy(lower - least) +
                          ", which leaves a transition within " + lower_name);
    }
    if (!(one.transition * slack >= least &&
          one.bandwidth + one.transition <= lower * slack)) {
        reject_member(index, "transition", one.transition,
                      "from " + tidy(least) + " to " + tidy(lower - one.bandwidth) +
                          ", which is " + lower_name + " less its bandwidth");
    }
}

void tuner_job::check() const
{
    require_between(names.wide_rate, require_positive(names.wide_rate, input_rate),
                    1e-100, 1e100);
    require_between((std::string("the number of ") + names.list).c_str(),
                    static_cast<double>(channels.size()), 1, most_channels);
    filter_limits::checked_attenuation(attenuation_db);
    filter_limits::checked_ripple(ripple_db);
    if (options.structure != "auto" && options.structure != "fft" &&
        options.structure != "bandpass") {
        reject("structure", "'" + options.structure + "'", "'auto', 'fft' or 'bandpass'");
    }
    require_between("history", options.history, 0, 60);
    if (options.history * input_rate * options.streams > longest_past) {
        reject("history", options.history,
               "at most " + tidy(longest_past / input_rate / options.streams) +
                   " at this rate, which is 2 GiB of samples");
    }
    require_between("rx_freq", options.rx_freq, -highest_freq, highest_freq);
    for (size_t index = 0; index < channels.size(); ++index) {
        check_band(index, channels[index]);
        check_center(index, channels[index].center_freq);
    }
}

void tuner_job::check_center(size_t index, double center_freq) const
{
    const double most =
        options.follow_rx_freq
            ? highest_freq
            : most_cycles * std::min(input_rate, channels[index].output_rate);
    if (!(std::abs(center_freq) <= most)) {
        reject_member(index, "center_freq", center_freq,
                      "from " + tidy(-most) + " to " + tidy(most));
    }
}

bool tuner_job::holds(double offset, double bandwidth) const
{
    return !options.follow_rx_freq ||
           (std::abs(offset) + bandwidth / 2 <= slack * input_rate / 2 &&
            (input_width == 2 || offset * slack >= bandwidth / 2));
}

band_list tuner_job::list_bands() const
{
    band_list list;
    std::map<std::tuple<double, double, double>, size_t> places;
    for (const channel& one : channels) {
        const channel_band band{ one.output_rate, one.bandwidth / 2, one.transition };
        const auto [place, is_new] = places.emplace(band.key(), list.bands.size());
        if (is_new) {
            list.bands.push_back({ band, 0 });
        }
        ++list.bands[place->second].channels;
        list.band_of.push_back(place->second);
    }
    return list;
}

std::string text_of(const band_list::entry& kind)
{
    return std::to_string(kind.channels) +
           (kind.channels == 1 ? " channel at " : " channels at ") +
           tidy(kind.band.rate) + ", " + tidy(2 * kind.band.pass) + " wide";
}

} // namespace detail

} // namespace gr::farrow
