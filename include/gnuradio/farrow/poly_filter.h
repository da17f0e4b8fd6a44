// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/api.h>

#include <complex>
#include <vector>

namespace gr::farrow {

/// An immutable piecewise-polynomial impulse response of N segments and degree M:
///
///     h(j + mu - N/2) = sum over m of coefficients[m][j] * (2 mu - 1)^m,  0 <= mu < 1
class FARROW_API poly_filter
{
public:
    /// From its coefficients.
    /// \param coefficients M + 1 rows of N finite numbers
    /// \param stretch the whole number of sample periods that one segment lasts
    /// \throws std::invalid_argument if either is not so
    explicit poly_filter(std::vector<std::vector<double>> coefficients,
                         double stretch = 1);

    /// N, the number of polynomial pieces.
    int segments() const { return static_cast<int>(d_coefficients.front().size()); }
    /// M, the degree of each.
    int degree() const { return static_cast<int>(d_coefficients.size()) - 1; }
    /// The sample periods that one segment lasts.
    int stretch() const { return d_stretch; }
    /// M + 1 rows of N numbers.
    const std::vector<std::vector<double>>& coefficients() const
    {
        return d_coefficients;
    }

    /// Whether h(-t) = h(t) to rounding, which halves the multiplications.
    bool symmetric() const;

    /// The impulse response h.
    /// \param t the time, in segments
    double impulse_response(double t) const;

    /// The same at many times.
    /// \param t the times, in segments
    std::vector<double> impulse_response(const std::vector<double>& t) const;

    /// The Fourier transform of h.
    /// \param freq in cycles per segment
    std::complex<double> frequency_response(double freq) const;

    /// The same at many frequencies.
    /// \param freq in cycles per segment
    std::vector<std::complex<double>>
    frequency_response(const std::vector<double>& freq) const;

    /// Whether the two are the same in every number.
    /// \param other the one to compare with
    bool operator==(const poly_filter& other) const;

    /// Whether they differ.
    /// \param other the one to compare with
    bool operator!=(const poly_filter& other) const { return !(*this == other); }

private:
    std::vector<std::vector<double>> d_coefficients;
    int d_stretch;
};

} // namespace gr::farrow
