// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/mixing/offset_watch.h"

#include "support/arguments.h"

#include <cmath>

namespace gr::farrow::detail {

void watch_offset(one_warning& warning,
                  double center_freq,
                  double rate,
                  bool is_real,
                  std::optional<size_t> channel,
                  const char* list)
{
    // A real IF is often undersampled on purpose, in one of the first eight Nyquist
    // zones.
    const double furthest = is_real ? 4 * rate : rate;
    constexpr double lowest_radio_frequency = 100e3;
    const double size = std::abs(center_freq);
    if (size <= furthest || size < lowest_radio_frequency) {
        return;
    }
    const auto hz = [](double value) { return number_text(std::round(value)) + " Hz"; };
    const double alias = std::remainder(center_freq, rate);
    warning.give([&] {
        return (channel ? list + ('[' + std::to_string(*channel) + "].") : "") +
               "center_freq is " + hz(center_freq) +
               ", which looks like a radio frequency. Samples at " + hz(rate) +
               " reach only to " + hz(rate / 2) + ", so it acts as " + hz(alias) +
               ". Give an offset: the signal's frequency less the one that the radio is "
               "tuned "
               "to. "
               "If the signal is undersampled on purpose, nothing is wrong.";
    });
}

} // namespace gr::farrow::detail
