// SPDX-License-Identifier: GPL-3.0-or-later
#include "design/remez.h"

#include "design/legendre.h"
#include "design/mask_problem.h"

#include <Eigen/LU>
#include <Eigen/QR>

#include <algorithm>

namespace gr::farrow::design {

namespace {

using Eigen::Index;
using indices = std::vector<Index>;

/// The weighted error at each tone is `response` * taps - `target`.
struct weighted_grid {
    Eigen::MatrixXd response;
    Eigen::VectorXd target;
};

weighted_grid grid_for(const lowpass_mask& mask, int count)
{
    auto tones = tone_grid(mask, 2.0 * count, 12);
    const auto is_free = [&](double f) {
        return band_of(mask, f) == mask_problem::band::transition;
    };
    tones.erase(std::remove_if(tones.begin(), tones.end(), is_free), tones.end());

    const Eigen::Map<Eigen::ArrayXd> f(tones.data(), static_cast<Index>(tones.size()));
    const Eigen::ArrayXd passes = (f < (mask.pass + mask.stop) / 2).cast<double>();
    const Eigen::ArrayXd twice_cosine = 2 * (2 * pi * f).cos();
    weighted_grid grid{ Eigen::MatrixXd(f.size(), count), passes / mask.ripple };
    auto columns = grid.response.array();
    columns.col(0) = 2 * (passes / mask.ripple + (1 - passes) / mask.leak);
    for (int k = 1; k < count; ++k) { // Chebyshev's recurrence
        columns.col(k) = twice_cosine * columns.col(k - 1) * (k == 1 ? 0.5 : 1);
        if (k > 1) {
            columns.col(k) -= columns.col(k - 2);
        }
    }
    columns.col(0) /= 2; // the centre tap has no twin
    return grid;
}

/// Up to `most` of the largest peaks whose signs alternate.
indices alternating_peaks(const Eigen::VectorXd& error, size_t most)
{
    const auto smaller = [&](Index a, Index b) {
        return std::abs(error[a]) < std::abs(error[b]);
    };
    indices peaks{ 0 };
    for (Index i = 1; i < error.size(); ++i) {
        if ((error[i] > 0) != (error[peaks.back()] > 0)) {
            peaks.push_back(i);
        } else if (smaller(peaks.back(), i)) {
            peaks.back() = i;
        }
    }
    while (peaks.size() > most) {
        auto least = std::min_element(peaks.begin(), peaks.end(), smaller);
        if (peaks.size() == most + 1 || least == peaks.begin() ||
            least == peaks.end() - 1) {
            peaks.erase(smaller(peaks.front(), peaks.back()) ? peaks.begin()
                                                             : peaks.end() - 1);
        } else { // inner ones go in pairs
            least -= smaller(least[-1], least[1]) ? 1 : 0;
            peaks.erase(least, least + 2);
        }
    }
    return peaks;
}

} // namespace

std::vector<double> remez_lowpass(const lowpass_mask& mask, int count)
{
    const auto grid = grid_for(mask, count);
    // The error of least squares alternates often enough, where an even start loses all
    // its digits.
    const auto coarse = Eigen::seq(0, grid.target.size() - 1, 5);
    Eigen::VectorXd taps = Eigen::MatrixXd(grid.response(coarse, Eigen::seqN(0, count)))
                               .householderQr()
                               .solve(Eigen::VectorXd(grid.target(coarse)));
    double level = 0;
    for (int round = 0; round < 30; ++round) {
        const Eigen::VectorXd error = grid.response * taps - grid.target;
        const auto peaks = alternating_peaks(error, count + 1);
        if (error.lpNorm<Eigen::Infinity>() < 1.002 * level ||
            peaks.size() <= static_cast<size_t>(count)) {
            break;
        }
        Eigen::MatrixXd system(count + 1, count + 1);
        Eigen::VectorXd wanted(count + 1);
        for (int i = 0; i <= count; ++i) {
            system.row(i) << grid.response.row(peaks[i]), i % 2 == 0 ? 1 : -1;
            wanted[i] = grid.target[peaks[i]];
        }
        const Eigen::VectorXd solution = system.partialPivLu().solve(wanted);
        taps = solution.head(count);
        level = std::abs(solution[count]);
    }
    return { taps.begin(), taps.end() };
}

} // namespace gr::farrow::design
