// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sync/power_follower.h"

#include "kernel/sync/strobes.h"

namespace gr::farrow::detail {

namespace {

/// In noise a hop's power errs by a quarter, so one in 200 is further off than this.
bool are_alike(double a, double b) { return a < 2.2 * b && b < 2.2 * a; }

} // namespace

power_follower::power_follower(const modulation& waveform, int64_t ahead)
    : d_ahead(ahead), d_variance((waveform.spread() + 2 / waveform.usual_snr()) / hop),
      // A mean of n hops adds variance / 4 n to the noise, and this makes that 1%.
      d_memory(std::max(25 * d_variance * waveform.usual_snr(), 16.0)),
      d_powers(static_cast<size_t>(ahead / hop) + 3)
{
}

void power_follower::reset()
{
    d_powers.clear();
    d_measured = 0;
    d_past = {};
}

/// The level of the hops from that one on, for as long as it lasts.
power_follower::mean power_follower::level_from(int64_t first, int64_t end) const
{
    const float a = d_powers[first];
    const float b = d_powers[first + 1];
    const float median = std::clamp(d_powers[first + 2], std::min(a, b), std::max(a, b));
    mean level;
    int misses = 0;
    for (int64_t k = first; k < end && misses < 2; ++k) {
        const double usual = level.hops < 3 ? median : level.power;
        misses = are_alike(d_powers[k], usual) ? 0 : misses + 1;
        // One that borders another level may hold some of that.
        if (misses == 0 && (k + 1 == end || are_alike(d_powers[k + 1], usual))) {
            level.add(d_powers[k]);
        }
    }
    return level;
}

/// By five standard deviations.
bool power_follower::differ(const mean& a, const mean& b) const
{
    return std::pow(std::log(a.power / b.power), 2) >
               25 * d_variance * (1 / a.hops + 1 / b.hops) ||
           !are_alike(a.power, b.power);
}

void power_follower::follow(strobe_ring& strobes, int64_t first, int64_t end)
{
    const int64_t now = first / hop;
    for (; d_measured * hop < first + hop + d_ahead; ++d_measured) {
        float sum = 0;
        const int64_t count = std::min(hop, end - d_measured * hop);
        for (int64_t k = d_measured * hop; k < d_measured * hop + count; ++k) {
            sum += dot(strobes[k].value, strobes[k].value);
        }
        // Silence and NaN are like no level.
        d_powers[d_measured] =
            sum > 1e-34F && sum < 1e37F ? sum / static_cast<float>(count) : 0;
    }
    const double here = d_powers[now];
    const mean future = level_from(now + 1, d_measured);
    bool goes_on = future.hops > 0;
    if (goes_on && (d_past.hops == 0 || differ(d_past, future))) {
        // A hop that holds two levels gets the gain of the louder.
        const double middle = std::sqrt(d_past.power * future.power);
        goes_on = future.power > d_past.power ||
                  std::max<double>(here, d_powers[now - 1]) < middle;
        d_past = goes_on ? mean() : d_past;
    }
    if (are_alike(here, d_past.hops > 0 ? d_past.power : future.power) &&
        are_alike(here, d_powers[now - 1])) {
        d_past.hops = std::min(d_past.hops, d_memory);
        d_past.add(here);
    }
    const double hops = d_past.hops + (goes_on ? future.hops : 0);
    const double power =
        hops > 0
            ? (d_past.power * d_past.hops + (goes_on ? future.power * future.hops : 0)) /
                  hops
            : here;
    const auto gain = static_cast<float>(power > 0 ? 1 / std::sqrt(power) : 0);
    for (int64_t k = first; k < first + hop; ++k) {
        strobes[k].gain = gain;
    }
}

} // namespace gr::farrow::detail
