// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/mixing/offset_watch.h"

#include "support/arguments.h"

#include <cmath>
#include <utility>

namespace gr::farrow::detail {

void offset_watch::look_at(double center_freq,
                           double rate,
                           bool is_real,
                           std::optional<size_t> channel)
{
    // A real IF is often undersampled on purpose, in one of the first eight Nyquist
    // zones.
    const double furthest = is_real ? 4 * rate : rate;
    constexpr double lowest_radio_frequency = 100e3;
    const double size = std::abs(center_freq);
    if (size <= furthest || size < lowest_radio_frequency || d_warned.exchange(true)) {
        return;
    }
    const auto hz = [](double value) { return number_text(std::round(value)) + " Hz"; };
    const double alias = std::remainder(center_freq, rate);
    const std::string text =
        (channel ? "channels[" + std::to_string(*channel) + "]." : "") +
        "center_freq is " + hz(center_freq) +
        ", which looks like a radio frequency. Samples at " + hz(rate) +
        " reach only to " + hz(rate / 2) + ", so it acts as " + hz(alias) +
        ". Give an offset: the signal's frequency less the one that the radio is tuned "
        "to. "
        "If the signal is undersampled on purpose, nothing is wrong.";
    const std::lock_guard lock(d_mutex);
    if (d_log) {
        d_log(text);
    } else {
        d_warning = text;
    }
}

std::optional<std::string> offset_watch::take_warning()
{
    const std::lock_guard lock(d_mutex);
    return std::exchange(d_warning, std::nullopt);
}

void offset_watch::send_to(std::function<void(const std::string&)> log)
{
    const std::lock_guard lock(d_mutex);
    d_log = std::move(log);
    if (const auto waiting = std::exchange(d_warning, std::nullopt)) {
        d_log(*waiting);
    }
}

} // namespace gr::farrow::detail
