// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/filter_spec.h>

#include <functional>
#include <string>
#include <variant>
#include <vector>

// In a design, frequencies are fractions of the lower rate. Without a stretch or FIR
// stages, that is cycles per segment.
namespace gr::farrow::design {

/// A number, or a function of frequency.
using curve = std::variant<double, std::function<double(double)>>;

/// Where a response should have some gain, and how much its error counts there.
/// Frequencies are fractions of the lower rate.
class FARROW_API band
{
public:
    /// From its edges and its gain.
    /// \param low its lower edge
    /// \param high its upper edge, which may be infinite
    /// \param gain a number, or a function of frequency. A stopband has the number 0
    /// \param weight how much an error counts: a positive number, or a function of
    ///     frequency
    /// \throws std::invalid_argument if it is empty or its weight is not positive
    band(double low, double high, curve gain, curve weight = 1.0);

    /// Its lower edge.
    double low() const { return d_low; }
    /// Its upper edge.
    double high() const { return d_high; }
    /// As it was given.
    const curve& gain() const { return d_gain; }
    /// As it was given.
    const curve& weight() const { return d_weight; }

    /// The gain wanted at a frequency.
    /// \param freq as a fraction of the lower rate
    /// \throws std::invalid_argument if the function gives a value that is not allowed
    double gain_at(double freq) const;

    /// The weight at a frequency.
    /// \param freq as a fraction of the lower rate
    /// \throws std::invalid_argument if the function gives a value that is not allowed
    double weight_at(double freq) const;

    /// Whether its gain is the number 0.
    bool stops() const;

private:
    double d_low;
    double d_high;
    curve d_gain;
    curve d_weight;
};

/// The bands of one of three usual stopbands.
/// \param which "A", from 1/2 up; "B", within `passband` of each whole number as far as
///     40; or "C", from 1 - passband up
/// \param passband the passband's edge
/// \param weight how much an error counts in them
FARROW_API std::vector<band>
stopbands(const std::string& which, double passband, const curve& weight = 1.0);

/// A passband whose gain rises as that of a DAC falls, since it holds each sample.
/// \param passband its edge, up to half the DAC's rate
/// \param ratio the DAC's rate over the lower rate
/// \param weight how much an error counts in it
FARROW_API band dac_passband(double passband, double ratio, const curve& weight = 1.0);

/// A specification as bands, weighted so that an error of 1 just meets it.
/// \param spec the specification
/// \param which empty for the specification's own stopband, or "A", "B" or "C" as in
///     `stopbands`
FARROW_API std::vector<band> bands(const filter_spec& spec,
                                   const std::string& which = "");

} // namespace gr::farrow::design
