// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/pi.h"

#include <cmath>

// With time in symbols, and a gain of 1 at 0 Hz. Written as the transforms of their
// spectra's parts, they have no 0 / 0 to step round.
namespace gr::farrow::design {

inline double sinc(double x) { return x == 0 ? 1 : std::sin(pi * x) / (pi * x); }

inline double root_raised_cosine_at(double t, double rolloff)
{
    const double a = rolloff;
    return (1 - a) * sinc((1 - a) * t) +
           a * (sinc(a * t + 0.25) * std::cos(pi * (t + 0.25)) +
                sinc(a * t - 0.25) * std::cos(pi * (t - 0.25)));
}

inline double raised_cosine_at(double t, double rolloff)
{
    return sinc(t) * pi / 4 * (sinc(rolloff * t + 0.5) + sinc(rolloff * t - 0.5));
}

} // namespace gr::farrow::design
