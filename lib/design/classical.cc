// SPDX-License-Identifier: GPL-3.0-or-later
#include "design/band_problem.h"
#include "design/solvers/least_squares.h"
#include "support/arguments.h"
#include "support/legendre.h"

#include <gnuradio/farrow/design/classical.h>
#include <gnuradio/farrow/design/convert.h>

namespace gr::farrow::design {

namespace {

/// Rising powers of 2 mu - 1.
using polynomial = std::vector<long double>;

/// sum += p * (constant + slope * s)
void add_product(polynomial& sum,
                 const polynomial& p,
                 long double constant,
                 long double slope)
{
    for (size_t m = 0; m < p.size(); ++m) {
        sum[m] += constant * p[m];
        sum[m + 1] += slope * p[m];
    }
}

poly_filter from_segments(const std::vector<polynomial>& segments)
{
    coefficient_table rows(segments.front().size());
    for (const auto& segment : segments) {
        for (size_t m = 0; m < rows.size(); ++m) {
            rows[m].push_back(static_cast<double>(segment[m]));
        }
    }
    return poly_filter(std::move(rows));
}

/// By the recurrence of Cox and de Boor, with j + mu = j + 1/2 + s/2 on segment j.
poly_filter bare_spline(int degree)
{
    std::vector<polynomial> segments{ { 1 } };
    for (int d = 1; d <= degree; ++d) {
        std::vector<polynomial> next(d + 1, polynomial(d + 1));
        for (int j = 0; j < d; ++j) {
            add_product(next[j], segments[j], (j + 0.5L) / d, 0.5L / d);
            add_product(next[j + 1], segments[j], (d - j - 0.5L) / d, -0.5L / d);
        }
        segments.swap(next);
    }
    return from_segments(segments);
}

/// The inverse of the spline's samples, from its centre outwards, by an inverse DFT.
std::vector<double> exact_prefilter(const poly_filter& spline, int reach)
{
    constexpr int size = 2048;
    std::vector<double> half(reach + 1);
    for (int i = 0; i < size; ++i) {
        const double angle = pi * (i + 0.5) / size;
        double gain = spline.impulse_response(0);
        for (int k = 1; 2 * k <= spline.degree(); ++k) {
            gain += 2 * spline.impulse_response(k) * std::cos(angle * k);
        }
        for (int k = 0; k <= reach; ++k) {
            half[k] += std::cos(angle * k) / gain / size;
        }
    }
    return half;
}

std::vector<double>
minimax_prefilter(const poly_filter& spline, int length, double passband)
{
    const auto grid =
        band_grid::for_peaks({ band(0, passband, 1.0) }, { 1.0 * length, 1, 0 });
    const auto basis = stage_basis::fir(grid.freq, 1, length);
    Eigen::VectorXd droop(grid.size());
    Eigen::Index i = 0;
    for (const auto gain : spline.frequency_response(grid.freq)) {
        droop[i++] = gain.real();
    }
    return basis.taps(band_problem(grid, { { &basis, droop } }).minimax());
}

/// The branch of degree m, in Legendre terms, whose response is nearest to the grid's
/// gains.
std::vector<double> fit_branch(const band_grid& grid, int segments, int m)
{
    const int half = (segments + 1) / 2;
    std::vector<error_row> rows;
    for (size_t i = 0; i < grid.size(); ++i) {
        auto& [row, target] =
            rows.emplace_back(error_row{ {}, grid.weight[i] * grid.gain[i] });
        for (int c = 0; c < half; ++c) {
            const double centre = (segments - 1) / 2.0 - c;
            row.push_back(grid.weight[i] * 2 *
                          std::cos(pi * (2 * grid.freq[i] * centre + m / 2.0)));
        }
    }
    const auto x = fit_rows(rows, 1e-13).solution;
    std::vector<double> branch(segments);
    for (int c = 0; c < half; ++c) {
        branch[segments - 1 - c] += x[c];
        branch[c] += m % 2 == 0 ? x[c] : -x[c];
    }
    return branch;
}

void check_passband(double passband)
{
    if (!(passband > 0 && passband < 0.5)) {
        reject("passband", passband, "between 0 and 0.5");
    }
}

} // namespace

poly_filter lagrange(int degree)
{
    require_whole("degree", degree, 0, 255);
    std::vector<polynomial> segments;
    for (int j = 0; j <= degree; ++j) {
        // The product of 1 - t / k over the other samples k, with t = centre + s / 2.
        const long double centre = j - degree / 2.0L;
        polynomial product{ 1 };
        for (int k = j - degree; k <= j; ++k) {
            if (k != 0) {
                polynomial longer(product.size() + 1);
                add_product(longer, product, 1 - centre / k, -0.5L / k);
                product.swap(longer);
            }
        }
        segments.push_back(product);
    }
    return from_segments(segments);
}

cascade
b_spline(int degree, std::optional<int> prefilter_length, std::optional<double> passband)
{
    constexpr int longest = 511;
    require_whole("degree", degree, 0, 31);
    if (prefilter_length && (*prefilter_length < 1 || *prefilter_length > longest ||
                             *prefilter_length % 2 == 0)) {
        reject("prefilter_length", *prefilter_length,
               "odd, from 1 to " + std::to_string(longest));
    }
    const auto spline = bare_spline(degree);
    if (passband) {
        check_passband(*passband);
        return { { { 1, minimax_prefilter(spline, prefilter_length.value_or(11),
                                          *passband) } },
                 spline };
    }
    auto half = exact_prefilter(spline, prefilter_length.value_or(longest) / 2);
    while (!prefilter_length && std::abs(half.back()) < 1e-6) {
        half.pop_back();
    }
    std::vector<double> taps(half.rbegin(), half.rend());
    taps.insert(taps.end(), half.begin() + 1, half.end());
    return { { { 1, taps } }, spline };
}

poly_filter l2_farrow(int segments, int degree, double passband)
{
    check_farrow_size(segments, degree);
    check_passband(passband);
    // The Legendre polynomials are orthogonal over mu, so each branch has a target of its
    // own: its term in the series for an exact delay.
    coefficient_table legendre;
    for (int m = 0; m <= degree; ++m) {
        const auto term = [m](double f) {
            return (2 * m + 1) * spherical_bessel_values(m, pi * f)[m];
        };
        const auto grid = band_grid::for_integral({ band(0, passband, term) },
                                                  { 2.0 * segments, 1, 0 });
        legendre.push_back(fit_branch(grid, segments, m));
    }
    return poly_filter(legendre_to_powers(legendre));
}

poly_filter parabolic(double alpha)
{
    require_between("alpha", alpha, 0, 1);
    return from_mu_powers({ { 0, 0, 1, 0 },
                            { -alpha, 1 + alpha, alpha - 1, -alpha },
                            { alpha, -alpha, -alpha, alpha } });
}

} // namespace gr::farrow::design
