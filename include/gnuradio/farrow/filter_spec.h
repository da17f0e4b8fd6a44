// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/api.h>

#include <optional>

namespace gr::farrow {

/// What a block must do to a signal. Edges are fractions of its lower rate.
///
/// Passband gain stays within +-ripple_db/2 of 1. For any one tone in the passband or
/// stopband, every image, alias and spur is attenuation_db below the input.
class FARROW_API filter_spec
{
public:
    /// \param passband        0.01 to 0.49
    /// \param stopband        passband + 0.01 to 1 - passband, which is the default
    /// \param attenuation_db  20 to 130
    /// \param ripple_db       0.001 to 3, peak to peak
    /// \throws std::invalid_argument outside these limits
    explicit filter_spec(double passband = 0.4,
                         std::optional<double> stopband = std::nullopt,
                         double attenuation_db = 80,
                         double ripple_db = 0.1);

    double passband() const { return d_passband; }
    double stopband() const { return d_stopband; }
    double attenuation_db() const { return d_attenuation_db; }
    double ripple_db() const { return d_ripple_db; }

    bool operator==(const filter_spec& other) const;
    bool operator!=(const filter_spec& other) const { return !(*this == other); }

private:
    double d_passband;
    double d_stopband;
    double d_attenuation_db;
    double d_ripple_db;
};

} // namespace gr::farrow
