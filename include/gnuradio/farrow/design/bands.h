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
class FARROW_API band
{
public:
    /// \param high  may be infinite
    /// \throws std::invalid_argument if it is empty or its weight is not positive
    band(double low, double high, curve gain, curve weight = 1.0);

    double low() const { return d_low; }
    double high() const { return d_high; }
    const curve& gain() const { return d_gain; }
    const curve& weight() const { return d_weight; }

    /// \throws std::invalid_argument if the function gives a value that is not allowed
    double gain_at(double freq) const;
    double weight_at(double freq) const;

    /// Whether its gain is the number 0.
    bool stops() const;

private:
    double d_low;
    double d_high;
    curve d_gain;
    curve d_weight;
};

/// The stopband of Case "A" (from 1/2 up), "B" (within `passband` of each whole number,
/// as far as 40) or "C" (from 1 - passband up).
FARROW_API std::vector<band>
stopbands(const std::string& which, double passband, const curve& weight = 1.0);

/// A specification as bands, weighted so that an error of 1 just meets it. A case
/// replaces its own stopband.
FARROW_API std::vector<band> bands(const filter_spec& spec,
                                   const std::string& which = "");

} // namespace gr::farrow::design
