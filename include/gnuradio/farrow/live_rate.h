// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/api.h>

#include <memory>
#include <string>

namespace gr::farrow {

namespace detail {
class rate_control;
}

/// The controls of every block and kernel that changes the rate. All are safe from any
/// thread. A change starts at the next input sample, and time stays continuous.
/// A setter that throws std::invalid_argument has changed nothing.
class FARROW_API live_rate
{
public:
    /// Within `rate_range` these do not allocate. Outside it they design new filters, on
    /// the caller's thread, and the range moves to the new ratio.
    void set_input_rate(double input_rate);
    void set_output_rate(double output_rate);
    void set_rates(double input_rate, double output_rate);

    /// Spreads later changes over this many input samples.
    void set_ramp(double ramp);

    /// Makes all later outputs sample the input this many input samples later, from
    /// -1000 to 1000. Time slews over the ramp, and no faster than `rate_range` allows.
    void shift_time(double samples);

    double input_rate() const;
    double output_rate() const;
    double ramp() const;

    /// The look-ahead, in input samples.
    double latency() const;

    /// The stages, their sizes and back ends, the cost, the latency and the attenuation.
    std::string describe() const;

protected:
    explicit live_rate(std::shared_ptr<detail::rate_control> control);
    const std::shared_ptr<detail::rate_control>& control() const { return d_control; }

private:
    std::shared_ptr<detail::rate_control> d_control;
};

} // namespace gr::farrow
