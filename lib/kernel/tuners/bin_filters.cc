// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/tuners/bin_filters.h"

#include "support/legendre.h"
#include "support/pi.h"

#include <boost/math/special_functions/bessel.hpp>

#include <cmath>

namespace gr::farrow::detail {

namespace {

constexpr size_t skirt_steps = 8192; // straight lines between these are true to 3e-8

} // namespace

skirt::skirt(double db) : d_gains(skirt_steps + 1)
{
    const double beta = pi * reach(db);
    const double pedestal = design::kaiser_window(1, beta);
    std::vector<double> half(skirt_steps / 2 + 1);
    for (size_t i = 1; i < half.size(); ++i) {
        const double middle = 1 - (2 * static_cast<double>(i) - 1) / skirt_steps;
        half[i] = half[i - 1] + design::kaiser_window(middle, beta) - pedestal;
    }
    for (size_t i = 0; i < half.size(); ++i) {
        d_gains[skirt_steps - i] = half[i] / (2 * half.back());
        d_gains[i] = 1 - d_gains[skirt_steps - i];
    }
}

double skirt::gain(double part) const
{
    if (part <= 0 || part >= 1) {
        return part <= 0 ? 1 : 0;
    }
    const double place = part * skirt_steps;
    const auto i = static_cast<size_t>(place);
    return d_gains[i] + (place - static_cast<double>(i)) * (d_gains[i + 1] - d_gains[i]);
}

/// Of the transition, at either end.
double skirt::part_within(double error) const
{
    const auto past = std::upper_bound(d_gains.rbegin(), d_gains.rend(), error);
    return static_cast<double>(past - d_gains.rbegin() - 1) / skirt_steps;
}

channel_band skirt::widened(const channel_band& band, double droop, double leak) const
{
    const double outside = part_within(leak);
    const double width = std::min(band.transition / (1 - outside - part_within(droop)),
                                  band.stop() / (1 - outside));
    return { band.rate, std::max(band.stop() - (1 - outside) * width, 0.0), width };
}

/// The errors of several stages add in the passband. Under 50 dB a window's ends would be
/// too short for the interpolator.
bin_mask::bin_mask(double attenuation_db, double ripple_db)
    : d_ripple(1 - std::pow(10, -ripple_db / 40)),
      d_db(std::max({ attenuation_db + 1, -20 * std::log10(d_ripple / 8), 50.0 })),
      d_edge(std::make_shared<const skirt>(d_db))
{
}

bessel_pulse::bessel_pulse(double db)
    : bessel_pulse(db, db <= 116 ? 8 : 12, db <= 91 ? 1.5 : 2)
{
}

/// Its spectrum at the band's edge is exp(pi taps sqrt(1 - 1 / oversampling)) times that
/// in its sidelobes, less about 36 dB for the factors in front and the sum of the images.
double bessel_pulse::length_for(double db, double rate_over_width)
{
    return (db + 36) * std::log(10) / 20 / (pi * std::sqrt(1 - 1 / rate_over_width));
}

bessel_pulse::bessel_pulse(double db, double length, double rate_over_width)
    : taps(length), oversampling(rate_over_width),
      // Beatty, Nishimura and Pauly's choice, which puts the nearest image at the main
      // lobe's edge.
      beta(pi * std::sqrt(std::pow(taps * (1 - 0.5 / oversampling), 2) - 0.8)),
      accuracy(std::pow(10, -db / 20) / 30)
{
}

pulse_shape bessel_pulse::shape() const
{
    const double half = taps / 2.0;
    return { [half, beta = beta](double t) {
                return design::kaiser_window(std::clamp(t / half, -1.0, 1.0), beta);
            },
             2 * half, 1, accuracy };
}

double bessel_pulse::response(double frequency) const
{
    const double root = std::sqrt(beta * beta - std::pow(pi * taps * frequency, 2));
    return taps * std::sinh(root) / root / boost::math::cyl_bessel_i(0, beta);
}

} // namespace gr::farrow::detail
