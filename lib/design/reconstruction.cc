// SPDX-License-Identifier: GPL-3.0-or-later
#include "design/band_problem.h"
#include "design/solvers/least_squares.h"
#include "support/arguments.h"

#include <gnuradio/farrow/design/classical.h>
#include <gnuradio/farrow/design/reconstruction.h>

#include <algorithm>
#include <numeric>

namespace gr::farrow::design {

namespace {

constexpr int near_channels = 3; // on each side; the rest add the square of a stopband
constexpr double jump_weight = 0.17;
constexpr int far_enough = 24; // spacings

/// H(freq - c - shift) for each near channel c.
std::vector<std::complex<double>>
across_channels(const poly_filter& prototype, double freq, double shift)
{
    std::vector<double> at;
    for (int c = -near_channels; c <= near_channels; ++c) {
        at.push_back((freq - std::round(freq) - c - shift) * prototype.stretch());
    }
    return prototype.frequency_response(at);
}

std::complex<double> summed_products(const std::vector<std::complex<double>>& a,
                                     const std::vector<std::complex<double>>& b)
{
    return std::inner_product(a.begin(), a.end(), b.begin(), std::complex<double>());
}

/// A bank with few bins samples h right on its joints, so jumps there count as errors
/// too.
Eigen::MatrixXd weighted_jumps(const stage_basis& basis, int segments)
{
    Eigen::MatrixXd jumps(segments / 2 + 1, basis.unknowns());
    for (Eigen::Index u = 0; u < jumps.cols(); ++u) {
        const auto unit = basis.filter(Eigen::VectorXd::Unit(jumps.cols(), u), 1);
        for (int j = 0; j < jumps.rows(); ++j) {
            const double t = segments / 2.0 - j;
            jumps(j, u) = jump_weight * (unit.impulse_response(t + 1e-12) -
                                         unit.impulse_response(t - 1e-12));
        }
    }
    return jumps;
}

} // namespace

poly_filter
reconstruction_prototype(int segments, int degree, double stopband, double weight)
{
    check_farrow_size(segments, degree);
    require_between("stopband", stopband, 0.51, 1.5);
    const band_grid::shape response{ 1.0 * segments, 1, degree };
    const auto stop =
        band_grid::for_integral({ band(stopband, HUGE_VAL, 0.0, weight) }, response);
    const auto flat =
        band_grid::for_integral({ band(0, 0.5, 1.0) }, { 2.0 * segments, 1, degree });
    const auto on_stop = stage_basis::farrow(stop.freq, 1, segments, degree);
    std::vector<stage_basis> on_channels;
    for (int c = -1; c <= 2; ++c) {
        auto freq = flat.freq;
        std::transform(freq.begin(), freq.end(), freq.begin(),
                       [c](double f) { return f - c; });
        on_channels.push_back(stage_basis::farrow(freq, 1, segments, degree));
    }

    const Eigen::MatrixXd jumps = weighted_jumps(on_stop, segments);

    // The errors at x, and their slopes.
    const auto linearised = [&](const Eigen::VectorXd& x) {
        std::vector<error_row> rows;
        const auto add = [&](const Eigen::VectorXd& slope, double error) {
            rows.push_back({ { slope.begin(), slope.end() }, -error });
        };
        for (Eigen::Index i = 0; i < static_cast<Eigen::Index>(stop.size()); ++i) {
            const Eigen::VectorXd row = stop.weight[i] * on_stop.row(i);
            add(row, row.dot(x));
        }
        for (Eigen::Index j = 0; j < jumps.rows(); ++j) {
            add(jumps.row(j), jumps.row(j).dot(x));
        }
        for (Eigen::Index i = 0; i < static_cast<Eigen::Index>(flat.size()); ++i) {
            Eigen::VectorXd slope = Eigen::VectorXd::Zero(x.size());
            for (const auto& basis : on_channels) {
                slope += 2 * basis.row(i).dot(x) * basis.row(i);
            }
            add(flat.weight[i] * slope, flat.weight[i] * (slope.dot(x) / 2 - 1));
        }
        return rows;
    };
    const auto size_of = [](const std::vector<error_row>& rows) {
        return std::sqrt(std::accumulate(
            rows.begin(), rows.end(), 0.0,
            [](double sum, const error_row& r) { return sum + r.target * r.target; }));
    };

    // Gauss and Newton's method, from a pulse that is exact until it is cut short. Its
    // steps follow a curved valley, so one may raise the error on the way to a lower one.
    Eigen::VectorXd x = on_stop.unknowns_of(
        root_raised_cosine(segments, degree, std::min(2 * stopband - 1, 1.0) * 0.7));
    Eigen::VectorXd best = x;
    double least = HUGE_VAL;
    for (int round = 0, idle = 0; round < 300 && idle < 25; ++round) {
        const auto rows = linearised(x);
        const double error = size_of(rows);
        idle = error < 0.999 * least ? 0 : idle + 1;
        if (error < least) {
            least = error;
            best = x;
        }
        report_progress(least, 0);
        x += fit_rows(rows, 3 * error / std::sqrt(static_cast<double>(rows.size())))
                 .solution;
    }
    return on_stop.filter(best, 1);
}

std::vector<std::complex<double>> distortion(const poly_filter& prototype,
                                             const std::vector<double>& freq)
{
    std::vector<std::complex<double>> values;
    for (const double f : freq) {
        const auto gains = across_channels(prototype, f, 0);
        values.push_back(summed_products(gains, gains) - 1.0);
    }
    return values;
}

std::vector<double> aliasing(const poly_filter& prototype,
                             const std::vector<double>& freq,
                             double oversampling)
{
    require_between("oversampling", oversampling, 0.5, far_enough);
    std::vector<double> values;
    for (const double f : freq) {
        // An alias passes a channel near the tone and then a stopband, or the other way
        // round.
        const auto here = across_channels(prototype, f, 0);
        double power = 0;
        for (int k = -static_cast<int>(far_enough / oversampling);
             k * oversampling <= far_enough; ++k) {
            const double shift = k * oversampling;
            auto sum = summed_products(here, across_channels(prototype, f, shift));
            if (std::abs(shift) > near_channels) {
                const double whole = std::round(shift);
                sum += summed_products(across_channels(prototype, f, -whole),
                                       across_channels(prototype, f, shift - whole));
            }
            power += k != 0 ? std::norm(sum) : 0;
        }
        values.push_back(std::sqrt(power));
    }
    return values;
}

} // namespace gr::farrow::design
