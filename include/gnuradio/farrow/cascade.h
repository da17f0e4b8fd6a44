// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/poly_filter.h>

namespace gr::farrow {

/// An FIR filter that raises the rate by a whole factor. Its taps are centred on time
/// zero, and sum to 1 for unity gain.
struct fir_stage {
    /// By which it raises the rate.
    int factor;
    /// At the raised rate.
    std::vector<double> taps;

    /// Whether the two are the same in every number.
    /// \param other the one to compare with
    bool operator==(const fir_stage& other) const
    {
        return factor == other.factor && taps == other.taps;
    }
};

/// FIR stages, then a polynomial filter at the rate that they reach. A resampler runs it
/// in that order. A decimator runs its transpose, which has the same response.
class FARROW_API cascade
{
public:
    /// From its parts.
    /// \param stages the FIR stages, each a factor and its taps. Each raises the rate by
    ///     its factor, and its taps are centred on time zero and sum to 1 for unity gain
    /// \param filter the polynomial filter that follows them
    /// \throws std::invalid_argument past 8 stages, a total factor of 256, or a whole
    ///     response of 65536 samples at the raised rate
    cascade(std::vector<fir_stage> stages, poly_filter filter);

    /// With no stages. Implicit, so that whatever takes a cascade takes a poly_filter.
    /// \param filter the polynomial filter
    cascade(poly_filter filter) : cascade({}, std::move(filter)) {}

    /// The FIR stages, in a resampler's order.
    const std::vector<fir_stage>& stages() const { return d_stages; }
    /// The polynomial filter.
    const poly_filter& filter() const { return d_filter; }
    /// Of all the stages together.
    int factor() const;

    /// Of the whole response, in periods of the lower rate.
    double length() const;

    /// The impulse response of the whole.
    /// \param t the times, in periods of the lower rate, whatever the filter's stretch
    std::vector<double> impulse_response(const std::vector<double>& t) const;

    /// Its Fourier transform.
    /// \param freq as fractions of the lower rate
    std::vector<std::complex<double>>
    frequency_response(const std::vector<double>& freq) const;

    /// Whether the two are the same in every number.
    /// \param other the one to compare with
    bool operator==(const cascade& other) const;

    /// Whether they differ.
    /// \param other the one to compare with
    bool operator!=(const cascade& other) const { return !(*this == other); }

private:
    std::vector<fir_stage> d_stages;
    poly_filter d_filter;
};

} // namespace gr::farrow
