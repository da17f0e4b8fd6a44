// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stream/clock_time.h"
#include "kernel/stream/one_warning.h"

#include <gnuradio/farrow/doppler.h>

#include <cstdint>
#include <memory>

namespace gr::farrow::detail {

/// \throws std::invalid_argument under those names, if that row does not follow the one
///     before or is too fast
void check_doppler_row(const doppler_table& table,
                       size_t row,
                       const std::string& time_name,
                       const std::string& rate_name);

/// A path whose delay grows by beta(t) = range rate / c each second. What arrives at t
/// was sent at u = t - the integral of beta, and its carrier is turned by -2 pi f (t -
/// u). Between the table's rows beta is a straight line, and outside them it is level.
///
/// A receiver takes t for its input's time and u for its output's. So does a transmitter,
/// whose input is what must arrive. Only the sign of the carrier's turn differs.
class doppler_course
{
public:
    /// In m/s. The ratio then stays within the default rate_range.
    static constexpr double fastest = 1e5;
    static constexpr double speed_of_light = 299'792'458;

    /// Null for an empty one.
    /// \throws std::invalid_argument naming the row that is bad
    static std::shared_ptr<const doppler_table> checked(doppler_table table);

    /// Inputs over which beta is one straight line.
    struct leg {
        int64_t length;
        double beta;  ///< at the first
        double slope; ///< for each input
    };

    /// Null for none.
    std::shared_ptr<const doppler_table> table;

    void set_clock(int64_t input, clock_time time, double rate)
    {
        d_input = input;
        d_time = time;
        d_rate = rate;
    }
    clock_time time_of(int64_t input) const
    {
        return d_time + static_cast<double>(input - d_input) / d_rate;
    }
    double rate() const { return d_rate; }

    /// A row may lie between two inputs, so a leg is fitted to the exact integral.
    leg leg_from(int64_t input) const;

    /// The integral of beta over so many inputs, in inputs.
    double lag(int64_t input, int64_t count) const;

    /// Warns if the table seems to be on another clock.
    void watch_clock(int64_t input, one_warning& warning) const;

private:
    double seconds_at(int64_t input) const;
    size_t row_after(double seconds) const;
    double beta_at(double seconds) const;

    int64_t d_input = 0;
    clock_time d_time;
    double d_rate = 1;
};

} // namespace gr::farrow::detail
