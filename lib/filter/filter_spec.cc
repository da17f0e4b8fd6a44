// SPDX-License-Identifier: GPL-3.0-or-later
#include "filter/filter_limits.h"

#include <gnuradio/farrow/filter_spec.h>

#include <algorithm>
#include <cmath>

namespace gr::farrow {

namespace {

// Lets 0.49 + 0.01 <= 0.5 <= 1 - 0.49 hold whichever way the sums round.
constexpr double rounding = 1e-9;

/// Checks edges that are in Hz, or in fractions with a rate of 1.
struct edge_check {
    double rate;
    bool in_hz;

    std::string text(double fraction) const
    {
        return number_text(fraction * rate, 9) + (in_hz ? " Hz" : "");
    }
    std::string at_rate() const { return in_hz ? " at a lower rate of " + text(1) : ""; }

    /// `highest` is for a stopband that is given.
    std::pair<double, double>
    operator()(double pass, std::optional<double> stop, double highest) const
    {
        if (!in_hz && pass > filter_limits::widest) {
            reject("passband", pass,
                   "under 0.5 of the lower rate: for Hz, use filter_spec.from_hz");
        }
        if (!(pass >= 0 && pass < (stop > 0.5 ? filter_limits::widest : 0.5))) {
            reject("passband", text(pass),
                   "from " + text(0) + " to under " + text(0.5) + at_rate());
        }
        const double gap = filter_limits::least_transition(pass);
        if (!stop && 1 - 2 * pass < gap * (1 - 1e-6)) {
            reject("passband", text(pass), "at most " + text(0.5 - gap / 2) + at_rate());
        }
        stop = stop.value_or(1 - pass);
        if (!(*stop - pass >= gap * (1 - 1e-6) && *stop <= highest + rounding)) {
            reject("stopband", text(*stop),
                   "from " + text(pass + gap) + " to " +
                       text(pass < 0.5 ? 1 - pass : highest) + " with a passband of " +
                       text(pass) + at_rate());
        }
        return { pass, *stop };
    }
};

} // namespace

filter_spec::filter_spec(double passband,
                         std::optional<double> stopband,
                         double attenuation_db,
                         double ripple_db)
    : filter_spec(
          edge_check{ 1, false }(
              passband, stopband, passband < 0.5 ? 1 - passband : filter_limits::widest),
          attenuation_db,
          ripple_db)
{
}

filter_spec::filter_spec(std::pair<double, double> edges,
                         double attenuation_db,
                         double ripple_db)
    : d_passband(edges.first), d_stopband(edges.second),
      d_attenuation_db(filter_limits::checked_attenuation(attenuation_db)),
      d_ripple_db(filter_limits::checked_ripple(ripple_db))
{
}

filter_spec filter_spec::from_hz(double rate,
                                 double passband,
                                 std::optional<double> stopband,
                                 double attenuation_db,
                                 double ripple_db)
{
    require_positive("rate", rate);
    // A cutoff less half its transition may well be negative.
    if (stopband && passband < 0 && passband + *stopband > 0) {
        passband = 0;
    }
    if (stopband) {
        *stopband /= rate;
    }
    return { edge_check{ rate, true }(passband / rate, stopband, filter_limits::widest),
             attenuation_db, ripple_db };
}

bool filter_spec::operator==(const filter_spec& other) const
{
    return d_passband == other.d_passband && d_stopband == other.d_stopband &&
           d_attenuation_db == other.d_attenuation_db && d_ripple_db == other.d_ripple_db;
}

} // namespace gr::farrow
