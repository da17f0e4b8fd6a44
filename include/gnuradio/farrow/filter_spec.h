// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/api.h>

#include <optional>
#include <utility>

namespace gr::farrow {

/// What a block must do to a signal. Edges are fractions of its lower rate, and `from_hz`
/// takes them in Hz.
///
/// The gain in the passband stays within +-ripple_db/2 of 1. For any one tone in the
/// passband or the stopband, every image, alias and spur is attenuation_db below the
/// input.
class FARROW_API filter_spec
{
public:
    /// From edges as fractions of the lower rate.
    /// \param passband the gain is flat up to here, from 0 to under 0.5. In a filter bank
    ///     with oversampled channels it may be more
    /// \param stopband tones from here up are stopped: at most 1 - passband, which is the
    ///     default. 0.5 lets in no alias at all. It is above the passband by at least
    ///     1e-6, and by 1e-4 of the passband
    /// \param attenuation_db how far down every image, alias and spur is, from 20 to 130
    /// \param ripple_db how much the passband's gain may vary, peak to peak, from 0.001
    ///     to 3
    /// \throws std::invalid_argument outside these limits
    explicit filter_spec(double passband = 0.4,
                         std::optional<double> stopband = std::nullopt,
                         double attenuation_db = 80,
                         double ripple_db = 0.1);

    /// A specification from edges in Hz. It keeps them as fractions of `rate`.
    /// \param rate the lower of the block's two sample rates, in Hz
    /// \param passband the gain is flat up to this many Hz from the centre. One below
    ///     zero, as a cutoff less half its transition may be, counts as zero
    /// \param stopband tones from this many Hz up are stopped. By default it is rate -
    ///     passband, and only a filter bank with oversampled channels takes more
    /// \param attenuation_db how far down every image, alias and spur is, from 20 to 130
    /// \param ripple_db how much the passband's gain may vary, peak to peak, from 0.001
    ///     to 3
    /// \throws std::invalid_argument with the limits in Hz
    static filter_spec from_hz(double rate,
                               double passband,
                               std::optional<double> stopband = std::nullopt,
                               double attenuation_db = 80,
                               double ripple_db = 0.1);

    /// As a fraction of the lower rate.
    double passband() const { return d_passband; }
    /// As a fraction of the lower rate.
    double stopband() const { return d_stopband; }
    /// How far down images, aliases and spurs are.
    double attenuation_db() const { return d_attenuation_db; }
    /// Peak to peak.
    double ripple_db() const { return d_ripple_db; }

    /// Whether the two are the same in every number.
    /// \param other the one to compare with
    bool operator==(const filter_spec& other) const;

    /// Whether they differ.
    /// \param other the one to compare with
    bool operator!=(const filter_spec& other) const { return !(*this == other); }

private:
    filter_spec(std::pair<double, double> edges, double attenuation_db, double ripple_db);

    double d_passband;
    double d_stopband;
    double d_attenuation_db;
    double d_ripple_db;
};

} // namespace gr::farrow
