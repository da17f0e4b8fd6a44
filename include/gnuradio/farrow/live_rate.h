// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/filter_spec.h>
#include <gnuradio/farrow/mask_band.h>

#include <complex>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace gr::farrow {

namespace detail {
class rate_control;
}

/// The controls of every block and kernel that changes the rate. All are safe from any
/// thread. A change starts at the next input sample, and time stays continuous. A setter
/// that throws std::invalid_argument has changed nothing.
///
/// Within `rate_range` a new rate does not allocate. Outside it the setter designs new
/// filters, on the caller's thread, and the range moves to the new ratio.
class FARROW_API live_rate
{
public:
    /// Changes the rate from the next input sample on. Safe from any thread.
    /// \param input_rate the new sample rate of the input
    void set_input_rate(double input_rate);

    /// Changes the rate from the next input sample on. Safe from any thread.
    /// \param output_rate the new sample rate of the output
    void set_output_rate(double output_rate);

    /// Changes both rates at once.
    /// \param input_rate the new sample rate of the input
    /// \param output_rate the new sample rate of the output
    void set_rates(double input_rate, double output_rate);

    /// Sets how gradual later changes are.
    /// \param ramp the input samples over which each is spread
    void set_ramp(double ramp);

    /// Makes all later outputs sample the input later or earlier. Time slews over the
    /// ramp, and no faster than `rate_range` allows.
    /// \param samples how many input samples later, from -1000 to 1000
    void shift_time(double samples);

    /// Fades to a filter that meets a new specification, from the next input sample on.
    /// It runs no optimiser. A tunable filter takes `set_cutoff` instead.
    /// \param spec the new edges, attenuation and ripple
    void set_filter(const filter_spec& spec);

    /// Fades to a new gain, from the next input sample on.
    /// \param gain what the output is multiplied by
    void set_gain(double gain);

    /// As last set.
    double gain() const;
    /// As last set.
    double input_rate() const;
    /// As last set.
    double output_rate() const;
    /// As last set, in input samples.
    double ramp() const;

    /// How many output values have been saturated to fit the output_format. I and Q count
    /// apart.
    int64_t clipped() const;

    /// The look-ahead, in input samples.
    double latency() const;

    /// The gain of the chain that is set now, for input tones. Past half the input's
    /// rate, a resampler gives the gain of the image that lies there.
    /// \param freq the tones' frequencies, in the unit of the rates
    std::vector<std::complex<double>>
    frequency_response(const std::vector<double>& freq) const;

    /// The passbands and stopbands that it promises now, in rising order. Empty for a
    /// filter that was given.
    std::vector<mask_band> mask() const;

    /// Those of the filters, for each float of an input sample.
    double multiplications() const;

    /// The stages, their sizes and back ends, the cost, the latency and the attenuation.
    std::string describe() const;

protected:
    explicit live_rate(std::shared_ptr<detail::rate_control> control);
    const std::shared_ptr<detail::rate_control>& control() const { return d_control; }

private:
    std::shared_ptr<detail::rate_control> d_control;
};

} // namespace gr::farrow
