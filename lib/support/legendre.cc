// SPDX-License-Identifier: GPL-3.0-or-later
#include "support/legendre.h"

#include <boost/math/quadrature/gauss.hpp>
#include <boost/math/special_functions/bessel.hpp>

#include <algorithm>
#include <cmath>

namespace gr::farrow::design {

namespace {

/// out[k] = sum over m of in[m] * basis[m][k], in every column.
coefficient_table change_basis(const coefficient_table& in,
                               const coefficient_table& basis)
{
    coefficient_table out(in.size(), std::vector<double>(in.front().size()));
    for (size_t m = 0; m < in.size(); ++m) {
        for (size_t k = m % 2; k <= m; k += 2) {
            for (size_t j = 0; j < in[m].size(); ++j) {
                out[k][j] += in[m][j] * basis[m][k];
            }
        }
    }
    return out;
}

} // namespace

std::vector<double> legendre_values(int degree, double s)
{
    std::vector<double> p(degree + 1, 1.0);
    for (int m = 1; m <= degree; ++m) {
        p[m] = ((2 * m - 1) * s * p[m - 1] - (m > 1 ? (m - 1) * p[m - 2] : 0)) / m;
    }
    return p;
}

std::vector<double> spherical_bessel_values(int degree, double x)
{
    const double size = std::abs(x);
    std::vector<double> j(degree + 1);
    // The upward recurrence is unstable once m passes x. There, ratios come from above.
    double ratio = 0;
    for (int m = degree + 20 + degree / 4; size < degree && m > size; --m) {
        ratio = size / (2 * m + 1 - size * ratio);
        j[std::min(m, degree)] = ratio;
    }
    j[0] = size == 0 ? 1 : std::sin(size) / size;
    for (int m = 1; m <= degree; ++m) {
        j[m] = m > size ? j[m] * j[m - 1]
                        : (2 * m - 1) / size * j[m - 1] -
                              (m > 1 ? j[m - 2] : std::cos(size) / size);
    }
    for (int m = 1; x < 0 && m <= degree; m += 2) {
        j[m] = -j[m];
    }
    return j;
}

coefficient_table legendre_to_powers(const coefficient_table& legendre)
{
    const int rows = static_cast<int>(legendre.size());
    coefficient_table basis(rows, std::vector<double>(rows));
    basis[0][0] = 1;
    for (int m = 1; m < rows; ++m) { // m P_m = (2m - 1) s P_(m-1) - (m - 1) P_(m-2)
        for (int k = 0; k <= m; ++k) {
            basis[m][k] = ((k > 0 ? (2 * m - 1) * basis[m - 1][k - 1] : 0) -
                           (m > 1 ? (m - 1) * basis[m - 2][k] : 0)) /
                          m;
        }
    }
    return change_basis(legendre, basis);
}

coefficient_table powers_to_legendre(const coefficient_table& powers)
{
    const int rows = static_cast<int>(powers.size());
    coefficient_table basis(rows, std::vector<double>(rows));
    basis[0][0] = 1;
    for (int m = 1; m < rows; ++m) { // (2k + 1) s P_k = (k + 1) P_(k+1) + k P_(k-1)
        for (int k = 0; k < m; ++k) {
            const double share = basis[m - 1][k] / (2 * k + 1);
            basis[m][k + 1] += (k + 1) * share;
            if (k > 0) {
                basis[m][k - 1] += k * share;
            }
        }
    }
    return change_basis(powers, basis);
}

coefficient_table
substituted(const coefficient_table& powers, double offset, double scale)
{
    coefficient_table result(powers.size(), std::vector<double>(powers.front().size()));
    for (size_t m = powers.size(); m-- > 0;) { // Horner's rule, on polynomials
        for (size_t k = powers.size() - m; k-- > 0;) {
            for (size_t j = 0; j < powers[m].size(); ++j) {
                result[k][j] = offset * result[k][j] +
                               (k > 0 ? scale * result[k - 1][j] : powers[m][j]);
            }
        }
    }
    return result;
}

const std::vector<std::pair<double, double>>& gauss_nodes()
{
    // Never destroyed, since a thread may still be designing at exit.
    static const auto& nodes = *[] {
        using rule = boost::math::quadrature::gauss<double, 30>;
        std::vector<std::pair<double, double>> both_sides;
        for (size_t i = 0; i < rule::abscissa().size(); ++i) {
            both_sides.emplace_back(-rule::abscissa()[i], rule::weights()[i]);
            both_sides.emplace_back(rule::abscissa()[i], rule::weights()[i]);
        }
        return new auto(both_sides);
    }();
    return nodes;
}

double kaiser_window(double x, double beta)
{
    return boost::math::cyl_bessel_i(0, beta * std::sqrt(1 - x * x)) /
           boost::math::cyl_bessel_i(0, beta);
}

} // namespace gr::farrow::design
