// SPDX-License-Identifier: GPL-3.0-or-later
#include "support/arguments.h"
#include "support/legendre.h"

#include <gnuradio/farrow/poly_filter.h>

#include <algorithm>
#include <cmath>

namespace gr::farrow {

namespace {

constexpr size_t max_degree = 255;
// Bounds the memory of a kernel, which runs a prolonged filter as stretch * N segments.
constexpr double max_span = 65536;

void check_coefficients(const design::coefficient_table& rows)
{
    if (rows.empty() || rows.front().empty()) {
        reject("coefficients", "empty",
               "of shape (degree + 1, segments), both at least 1");
    }
    const size_t segments = rows.front().size();
    if (rows.size() > max_degree + 1 || static_cast<double>(segments) > max_span) {
        reject("coefficients",
               "of shape (" + std::to_string(rows.size()) + ", " +
                   std::to_string(segments) + ")",
               "at most (" + std::to_string(max_degree + 1) + ", " +
                   number_text(max_span) + ")");
    }
    for (size_t m = 0; m < rows.size(); ++m) {
        const std::string row = "coefficients[" + std::to_string(m) + "]";
        if (rows[m].size() != segments) {
            reject(row, std::to_string(rows[m].size()) + " long",
                   std::to_string(segments) + " long, like the first row");
        }
        require_finite(row, rows[m]);
    }
}

/// A segment centred on t transforms to exp(-j 2 pi f t) sum of a_m (-j)^m j_m(pi f).
std::complex<double> transform(const design::coefficient_table& legendre, double freq)
{
    if (!std::isfinite(pi * freq)) {
        return std::isnan(freq) ? freq : 0.0;
    }
    const int degree = static_cast<int>(legendre.size()) - 1;
    const auto segments = static_cast<int>(legendre.front().size());
    const auto bessel = design::spherical_bessel_values(degree, pi * freq);
    std::complex<double> sum;
    for (int j = 0; j < segments; ++j) {
        std::complex<double> segment;
        for (int m = degree; m >= 0; --m) {
            segment = { segment.imag() + legendre[m][j] * bessel[m], -segment.real() };
        }
        const double phase_word = std::fmod(freq, 2.0) * (j - (segments - 1) / 2.0);
        sum += segment * std::polar(1.0, -2 * pi * phase_word);
    }
    return sum;
}

} // namespace

poly_filter::poly_filter(std::vector<std::vector<double>> coefficients, double stretch)
    : d_coefficients(std::move(coefficients))
{
    check_coefficients(d_coefficients);
    d_stretch = static_cast<int>(
        require_whole("stretch", stretch, 1, std::floor(max_span / segments())));
}

bool poly_filter::symmetric() const
{
    double peak = 0;
    double mismatch = 0;
    double sign = 1;
    for (const auto& row : d_coefficients) {
        for (size_t j = 0; j < row.size(); ++j) {
            peak = std::max(peak, std::abs(row[j]));
            mismatch =
                std::max(mismatch, std::abs(row[j] - sign * row[row.size() - 1 - j]));
        }
        sign = -sign;
    }
    return mismatch <= 1e-12 * peak;
}

double poly_filter::impulse_response(double t) const
{
    const double position = t + segments() / 2.0;
    if (!(position >= 0 && position < segments())) {
        return std::isnan(t) ? t : 0.0;
    }
    const auto j = static_cast<int>(position);
    const double s = 2 * (position - j) - 1;
    double value = 0;
    for (int m = degree(); m >= 0; --m) {
        value = value * s + d_coefficients[m][j];
    }
    return value;
}

std::vector<double> poly_filter::impulse_response(const std::vector<double>& t) const
{
    std::vector<double> values(t.size());
    std::transform(t.begin(), t.end(), values.begin(),
                   [this](double instant) { return impulse_response(instant); });
    return values;
}

std::complex<double> poly_filter::frequency_response(double freq) const
{
    return frequency_response(std::vector<double>{ freq }).front();
}

std::vector<std::complex<double>>
poly_filter::frequency_response(const std::vector<double>& freq) const
{
    const auto legendre = design::powers_to_legendre(d_coefficients);
    std::vector<std::complex<double>> values(freq.size());
    std::transform(freq.begin(), freq.end(), values.begin(),
                   [&](double f) { return transform(legendre, f); });
    return values;
}

bool poly_filter::operator==(const poly_filter& other) const
{
    return d_stretch == other.d_stretch && d_coefficients == other.d_coefficients;
}

} // namespace gr::farrow
