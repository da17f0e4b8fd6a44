// SPDX-License-Identifier: GPL-3.0-or-later
#include "design/stage_basis.h"

#include "support/arguments.h"
#include "support/legendre.h"

#include <algorithm>

namespace gr::farrow::design {

stage_basis::stage_basis(const std::vector<double>& freq,
                         double period,
                         int segments,
                         int degree)
    : d_segments(segments)
{
    const auto points = static_cast<Eigen::Index>(freq.size());
    const int half = (segments + 1) / 2;
    const bool odd = segments % 2 == 1;
    for (int m = 0; m <= degree; ++m) {
        // A segment astride time zero is its own mirror image, so it has no odd part.
        for (int c = odd ? m % 2 : 0; c < half; ++c) {
            d_places.push_back({ m, c });
        }
    }
    d_shapes.setOnes(points, degree + 1);
    d_cosines.resize(points, half);
    d_sines.resize(points, degree > 0 ? half : 0);
    for (Eigen::Index i = 0; i < points; ++i) {
        const double angle = 2 * pi * freq[i] * period;
        const auto step = std::polar(1.0, angle);
        auto phasor = std::polar(2.0, odd ? 0 : angle / 2);
        for (int c = 0; c < half; ++c, phasor *= step) {
            d_cosines(i, c) = odd && c == 0 ? 1 : phasor.real();
            if (degree > 0) {
                d_sines(i, c) = phasor.imag();
            }
        }
    }
}

stage_basis stage_basis::fir(const std::vector<double>& freq, double period, int length)
{
    return { freq, period, length, 0 };
}

stage_basis stage_basis::farrow(const std::vector<double>& freq,
                                double period,
                                int segments,
                                int degree)
{
    // P_m on a pair of segments at +-c transforms to j_m(pi f) * 2 cos(2 pi f c + m pi /
    // 2).
    stage_basis basis(freq, period, segments, degree);
    for (Eigen::Index i = 0; i < basis.d_shapes.rows(); ++i) {
        const auto bessel = spherical_bessel_values(degree, pi * freq[i] * period);
        for (int m = 0; m <= degree; ++m) {
            basis.d_shapes(i, m) = (m + 1) % 4 < 2 ? bessel[m] : -bessel[m];
        }
    }
    return basis;
}

Eigen::VectorXd stage_basis::response(const Eigen::VectorXd& x) const
{
    Eigen::MatrixXd table = Eigen::MatrixXd::Zero(d_cosines.cols(), d_shapes.cols());
    for (Eigen::Index u = 0; u < unknowns(); ++u) {
        table(d_places[u].segment, d_places[u].degree) = x[u];
    }
    Eigen::VectorXd total = Eigen::VectorXd::Zero(d_shapes.rows());
    constexpr Eigen::Index tile =
        256; // points whose tables stay in the cache for every degree
    for (Eigen::Index first = 0; first < total.size(); first += tile) {
        const Eigen::Index count = std::min(tile, total.size() - first);
        for (Eigen::Index m = 0; m < d_shapes.cols(); ++m) {
            const auto& waves = m % 2 == 0 ? d_cosines : d_sines;
            total.segment(first, count) +=
                d_shapes.col(m)
                    .segment(first, count)
                    .cwiseProduct(waves.middleRows(first, count) * table.col(m));
        }
    }
    return total;
}

Eigen::VectorXd stage_basis::row(Eigen::Index point) const
{
    Eigen::VectorXd values(unknowns());
    for (Eigen::Index u = 0; u < unknowns(); ++u) {
        const auto [m, c] = d_places[u];
        values[u] = d_shapes(point, m) * (m % 2 == 0 ? d_cosines : d_sines)(point, c);
    }
    return values;
}

std::vector<std::vector<double>> stage_basis::mirrored(const Eigen::VectorXd& x) const
{
    coefficient_table table(d_shapes.cols(), std::vector<double>(d_segments));
    for (Eigen::Index u = 0; u < unknowns(); ++u) {
        const auto [m, c] = d_places[u];
        table[m][(d_segments - 1) / 2 - c] = m % 2 == 0 ? x[u] : -x[u];
        table[m][d_segments / 2 + c] = x[u];
    }
    return table;
}

poly_filter stage_basis::filter(const Eigen::VectorXd& x, int stretch) const
{
    return poly_filter(legendre_to_powers(mirrored(x)), stretch);
}

std::vector<double> stage_basis::taps(const Eigen::VectorXd& x) const
{
    return mirrored(x).front();
}

Eigen::VectorXd stage_basis::unknowns_of(const poly_filter& symmetric) const
{
    const auto legendre = powers_to_legendre(symmetric.coefficients());
    Eigen::VectorXd x(unknowns());
    for (Eigen::Index u = 0; u < unknowns(); ++u) {
        x[u] = legendre[d_places[u].degree][d_segments / 2 + d_places[u].segment];
    }
    return x;
}

void check_farrow_size(int segments, int degree, int other_unknowns)
{
    require_whole("segments", segments, 1, 128);
    require_whole("degree", degree, 0, 20);
    const int unknowns = (segments * (degree + 1) + 1) / 2 + other_unknowns;
    require_between("the number of distinct coefficients", unknowns, 1, 512);
}

} // namespace gr::farrow::design
