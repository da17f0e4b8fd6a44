// SPDX-License-Identifier: GPL-3.0-or-later
#include "design/solvers/minimax_solver.h"

#include "design/solvers/least_squares.h"
#include "design/solvers/linear_program.h"

#include <cmath>
#include <optional>

namespace gr::farrow::design {

namespace {

constexpr int max_rounds = 200;
constexpr int max_restarts = 2;

Eigen::Map<const Eigen::VectorXd> view(const std::vector<double>& values)
{
    return { values.data(), static_cast<Eigen::Index>(values.size()) };
}

std::vector<double> plain(const Eigen::VectorXd& values)
{
    return { values.begin(), values.end() };
}

/// The linear program in the coordinates z, where x = solution + unit * axes * z.
class framed_program : public linear_program
{
public:
    framed_program(const fit& frame, double unit, const std::vector<error_row>& bounds)
        : linear_program(static_cast<int>(frame.solution.size()), 1), d_frame(frame),
          d_unit(unit)
    {
        for (const auto& bound : bounds) {
            add(bound, true);
        }
    }

    void add(const error_row& one, bool is_hard = false)
    {
        const Eigen::VectorXd row = d_frame.axes.transpose() * view(one.row);
        const double scale = is_hard ? 1 / row.norm() : 1;
        add_row(Eigen::VectorXd(scale * row).data(),
                scale * (one.target - view(one.row).dot(d_frame.solution)) / d_unit,
                is_hard);
    }

private:
    const fit& d_frame;
    double d_unit;
};

/// Few errors decide the optimum, so vertices swing widely between rounds. Peaks found on
/// the way from the best point to the vertex cut far deeper than its own. Returns those,
/// and keeps any better point.
std::vector<error_row> cuts_towards(const Eigen::VectorXd& vertex,
                                    const minimax_problem& problem,
                                    minimax_result& best)
{
    std::vector<error_row> peaks;
    for (const double reach : { 0.3, 0.5, 1.0 }) {
        const auto x = plain(view(best.x) + reach * (vertex - view(best.x)));
        std::vector<error_row> found;
        const double error = problem.worst(x, best.lower_bound, x.size(), found);
        for (auto& peak : found) {
            if (view(peak.row).dot(vertex) - peak.target >
                best.lower_bound * (1 + 1e-4)) {
                peaks.push_back(std::move(peak));
            }
        }
        if (error < best.error) {
            best.x = x;
            best.error = error;
        } else if (!peaks.empty()) {
            break;
        }
    }
    return peaks;
}

} // namespace

minimax_result solve_minimax(const minimax_problem& problem, const minimax_goal& goal)
{
    // In coordinates z with x = solution + axes z, the program's numbers are all near 1,
    // at 130 dB as at 20, which GLPK's absolute tolerances need.
    const fit frame = fit_rows(problem.sample(), problem.ridge());
    const auto n = static_cast<size_t>(frame.solution.size());

    std::vector<error_row> peaks;
    const auto bounds = problem.bounds();
    minimax_result best{ plain(within_bounds(frame, bounds).value_or(frame.solution)) };
    best.error = problem.worst(best.x, 0, 3 * n, peaks);
    const double unit = best.error;
    const auto finished = [&] {
        return best.error <= goal.accept || best.lower_bound > goal.reject ||
               best.error - best.lower_bound <= goal.gap * best.error || peaks.empty();
    };
    if (finished()) {
        return best;
    }

    // The optimum's RMS error is below the start's largest, so it lies within this box.
    std::optional<framed_program> program(std::in_place, frame, unit, bounds);
    int restarts = 0;
    Eigen::VectorXd z(n);
    for (int round = 0; round < max_rounds && !finished(); ++round) {
        report_progress(best.error, best.lower_bound);
        for (const auto& peak : peaks) {
            program->add(peak);
        }
        double t = 0;
        if (!program->solve(z.data(), t)) {
            if (++restarts > max_restarts) {
                break;
            }
            program.emplace(frame, unit, bounds); // afresh, around the best point so far
            peaks.clear();
            problem.worst(best.x, 0, (3 + restarts) * n, peaks);
            continue;
        }
        best.lower_bound = t * unit;
        program->drop_rows(0.5 * best.error / unit, static_cast<int>(bounds.size()));

        peaks = cuts_towards(frame.solution + unit * (frame.axes * z), problem, best);
    }
    if (!bounds.empty()) { // GLPK keeps them only to its tolerance
        best.x = plain(
            within_bounds({ view(best.x), frame.axes }, bounds).value_or(view(best.x)));
    }
    return best;
}

} // namespace gr::farrow::design
