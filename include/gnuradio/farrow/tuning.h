// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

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

protected:
    explicit live_tuning(std::shared_ptr<detail::rate_control> control);

private:
    std::shared_ptr<detail::rate_control> d_tuned;
};

} // namespace gr::farrow
