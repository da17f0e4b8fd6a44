// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <limits>
#include <vector>

namespace gr::farrow::design {

/// One weighted error as a linear function of the unknowns: row . x - target.
struct error_row {
    std::vector<double> row;
    double target = 0;
};

/// Unknowns whose largest weighted error is to be made as small as it can be.
class minimax_problem
{
public:
    virtual ~minimax_problem() = default;

    /// A coarse sample of the errors, for a least-squares start.
    virtual std::vector<error_row> sample() const = 0;

    /// Pins what the sample leaves free, as in a wide transition band. See fit_rows.
    virtual double ridge() const = 0;

    /// Bounds that x must keep, each as row . x <= target. They can all hold.
    virtual std::vector<error_row> bounds() const { return {}; }

    /// The largest error of x. Appends the highest local peaks above `floor` to `peaks`,
    /// at most `most` of them, each signed so that it is positive at x.
    virtual double worst(const std::vector<double>& x,
                         double floor,
                         size_t most,
                         std::vector<error_row>& peaks) const = 0;
};

/// When to stop short of the optimum.
struct minimax_goal {
    double accept = 0; ///< an error this low will do
    double reject = std::numeric_limits<double>::infinity(); ///< nothing above this will
    double gap = 0.005; ///< nor go on once this close to the optimum, relatively
};

struct minimax_result {
    std::vector<double> x;
    double error = 0;       ///< of x
    double lower_bound = 0; ///< no x does better
};

/// Solves by linear programming, adding the worst frequencies in rounds.
minimax_result solve_minimax(const minimax_problem& problem, const minimax_goal& goal);

/// Tells this thread's progress_watch, which may throw.
void report_progress(double error, double bound);

} // namespace gr::farrow::design
