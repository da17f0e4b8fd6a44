// SPDX-License-Identifier: GPL-3.0-or-later
#include "design/spec/remez.h"

#include "design/solvers/least_squares.h"
#include "design/spec/mask_problem.h"
#include "support/pi.h"

#include <algorithm>

namespace gr::farrow::design {

namespace {

using Eigen::Index;
using indices = std::vector<Index>;

/// The weighted error at each tone is `response` * taps - `target`.
struct weighted_grid {
    Eigen::MatrixXd response;
    Eigen::VectorXd target;

    /// Some of the tones, with room for more unknowns.
    weighted_grid at(const indices& tones, Index more) const
    {
        const auto count = static_cast<Index>(tones.size());
        weighted_grid some{ Eigen::MatrixXd(count, response.cols() + more),
                            Eigen::VectorXd(count) };
        for (Index i = 0; i < count; ++i) {
            some.response.row(i).head(response.cols()) = response.row(tones[i]);
            some.target[i] = target[tones[i]];
        }
        return some;
    }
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
    // The errors at 0 Hz and at half the rate are to be next to none.
    const auto pin = [&](Index tone, double error) {
        const double weight = std::max(error / pinned_error, 1.0);
        columns.row(tone) *= weight;
        grid.target[tone] *= weight;
    };
    pin(0, mask.ripple);
    pin(f.size() - 1, mask.leak);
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
    indices coarse;
    for (Index i = 0; i < grid.target.size(); i += 5) {
        coarse.push_back(i);
    }
    const auto start = grid.at(coarse, 0);
    Eigen::VectorXd taps = nearest_solution(start.response, start.target);
    double level = 0;
    for (int round = 0; round < 30; ++round) {
        const Eigen::VectorXd error = grid.response * taps - grid.target;
        const auto peaks = alternating_peaks(error, count + 1);
        if (error.lpNorm<Eigen::Infinity>() < 1.002 * level ||
            peaks.size() <= static_cast<size_t>(count)) {
            break;
        }
        auto system = grid.at(peaks, 1);
        for (int i = 0; i <= count; ++i) {
            system.response(i, count) = i % 2 == 0 ? 1 : -1;
        }
        const Eigen::VectorXd solution = nearest_solution(system.response, system.target);
        taps = solution.head(count);
        level = std::abs(solution[count]);
    }
    return { taps.begin(), taps.end() };
}

} // namespace gr::farrow::design
