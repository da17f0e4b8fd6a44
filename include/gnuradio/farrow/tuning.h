// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/doppler.h>
#include <gnuradio/farrow/live_rate.h>

#include <optional>

namespace gr::farrow {

/// How a bandpass makes its carrier. Later releases add members at the end.
struct modulator_options {
    /// How the carrier is made: "exact", "polynomial", or "auto" for the faster, which at
    /// present is always "exact".
    std::string modulator = "auto";
    /// The degree of the polynomial modulator. By default, the lowest that keeps the
    /// specification.
    std::optional<int> modulator_degree;
    /// How that polynomial is fitted: "chebyshev" or "taylor".
    std::string modulator_fit = "chebyshev";

    /// If not empty, a file for `read_doppler`, whose table goes to `set_doppler`.
    std::string doppler_file{};

    /// With that file: the signal's radio frequency, in Hz.
    double carrier_freq = 0;

    /// With that file: what is taken off its times. For a stream with no time tags, give
    /// the time of the first sample.
    double doppler_start = 0;
};

/// The centre frequency of a bandpass block or kernel. Safe from any thread.
class FARROW_API live_tuning
{
public:
    /// Retunes from the next input sample on, over the ramp, with continuous phase. Safe
    /// from any thread.
    /// \param center_freq the middle of the band, as an offset from the signal's own 0 Hz
    /// \throws std::invalid_argument with nothing changed
    void set_center_freq(double center_freq);
    /// As last set.
    double center_freq() const;

    /// Sets the carrier's phase at the next input sample. Safe from any thread.
    /// \param phase in radians. The carrier is exp(j phase), and mixing down divides by it
    void set_phase(double phase);

    /// Corrects the Doppler shift of both carrier and clock, from the next input sample
    /// on. With `from_baseband` it sends what will arrive right. Safe from any thread.
    /// \param times in seconds on the stream's clock, rising. None turns the correction off
    /// \param range_rates at those times, in m/s, and positive while the distance grows.
    ///     Straight lines join them, and the first and last hold outside the table
    /// \param carrier_freq the signal's radio frequency, in Hz
    /// \throws std::invalid_argument with nothing changed
    void set_doppler(const std::vector<double>& times,
                     const std::vector<double>& range_rates,
                     double carrier_freq);

protected:
    explicit live_tuning(std::shared_ptr<detail::rate_control> control);

private:
    std::shared_ptr<detail::rate_control> d_tuned;
};

} // namespace gr::farrow
