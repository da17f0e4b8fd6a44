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
    /// \param coefficients  M + 1 rows of N finite numbers
    /// \param stretch       the whole number of sample periods that one segment lasts
    /// \throws std::invalid_argument if either is not so
    explicit poly_filter(std::vector<std::vector<double>> coefficients,
                         double stretch = 1);

    int segments() const { return static_cast<int>(d_coefficients.front().size()); }
    int degree() const { return static_cast<int>(d_coefficients.size()) - 1; }
    int stretch() const { return d_stretch; }
    const std::vector<std::vector<double>>& coefficients() const
    {
        return d_coefficients;
    }

    /// Whether h(-t) = h(t) to rounding, which halves the multiplications.
    bool symmetric() const;

    /// h(t), with t in segments.
    double impulse_response(double t) const;
    std::vector<double> impulse_response(const std::vector<double>& t) const;

    /// The Fourier transform of h, with freq in cycles per segment.
    std::complex<double> frequency_response(double freq) const;
    std::vector<std::complex<double>>
    frequency_response(const std::vector<double>& freq) const;

    bool operator==(const poly_filter& other) const;
    bool operator!=(const poly_filter& other) const { return !(*this == other); }

private:
    std::vector<std::vector<double>> d_coefficients;
    int d_stretch;
};

} // namespace gr::farrow
