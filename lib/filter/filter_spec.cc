// SPDX-License-Identifier: GPL-3.0-or-later
#include "support/arguments.h"

#include <gnuradio/farrow/filter_spec.h>

#include <algorithm>
#include <cmath>

namespace gr::farrow {

namespace {

// Lets 0.49 + 0.01 <= 0.5 <= 1 - 0.49 hold whichever way the sums round.
constexpr double rounding = 1e-9;

double checked_passband(double passband)
{
    if (passband >= 1) {
        reject("passband", passband,
               "from 0.01 to 0.49 of the lower rate: for Hz, use filter_spec.from_hz");
    }
    return require_between("passband", passband, 0.01, 0.49);
}

double checked_stopband(double passband, double stopband)
{
    const double low = passband + 0.01;
    const double high = 1 - passband;
    if (!(stopband >= low - rounding && stopband <= high + rounding)) {
        const auto tidy = [](double edge) {
            return number_text(std::round(edge * 1e9) / 1e9);
        };
        reject("stopband", stopband,
               "from passband + 0.01 = " + tidy(low) +
                   " to 1 - passband = " + tidy(high));
    }
    return stopband;
}

} // namespace

filter_spec::filter_spec(double passband,
                         std::optional<double> stopband,
                         double attenuation_db,
                         double ripple_db)
    : d_passband(checked_passband(passband)),
      d_stopband(checked_stopband(passband, stopband.value_or(1 - passband))),
      d_attenuation_db(require_between("attenuation_db", attenuation_db, 20, 130)),
      d_ripple_db(require_between("ripple_db", ripple_db, 0.001, 3))
{
}

filter_spec filter_spec::from_hz(double rate,
                                 double passband,
                                 std::optional<double> stopband,
                                 double attenuation_db,
                                 double ripple_db)
{
    require_positive("rate", rate);
    const auto hz = [](double value) { return number_text(value, 9) + " Hz"; };
    const auto fraction = [&](const char* name, double edge, double low, double high,
                              const std::string& why) {
        if (!(edge / rate >= low - rounding && edge / rate <= high + rounding)) {
            reject(name, hz(edge),
                   "from " + hz(low * rate) + " to " + hz(high * rate) +
                       " at a lower rate of " + hz(rate) + why);
        }
        return edge / rate;
    };
    const double flat = std::clamp(fraction("passband", passband, 0.01, 0.49,
                                            passband > 0 && passband < rate / 4
                                                ? ": for a narrower band, lower that rate"
                                                : ""),
                                   0.01, 0.49);
    if (stopband) {
        stopband = fraction("stopband", *stopband, flat + 0.01, 1 - flat,
                            " and a passband of " + hz(passband));
    }
    return filter_spec(flat, stopband, attenuation_db, ripple_db);
}

bool filter_spec::operator==(const filter_spec& other) const
{
    return d_passband == other.d_passband && d_stopband == other.d_stopband &&
           d_attenuation_db == other.d_attenuation_db && d_ripple_db == other.d_ripple_db;
}

} // namespace gr::farrow
