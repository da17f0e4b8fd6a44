// SPDX-License-Identifier: GPL-3.0-or-later
#include "design/band_problem.h"

#include "design/solvers/least_squares.h"

#include <algorithm>

namespace gr::farrow::design {

band_problem::band_problem(const band_grid& grid, std::vector<part> parts)
    : fixed(Eigen::VectorXd::Zero(static_cast<Eigen::Index>(grid.size()))),
      weight(as_vector(grid.weight)), damping(1e-11 * weight.maxCoeff()), d_grid(grid),
      d_parts(std::move(parts))
{
    for (const auto& each : d_parts) {
        d_unknowns += each.basis->unknowns();
    }
}

band_problem::band_problem(const band_grid& grid, const stage_basis& basis)
    : band_problem(
          grid,
          { { &basis, Eigen::VectorXd::Ones(static_cast<Eigen::Index>(grid.size())) } })
{
}

bool band_problem::constrain(const Eigen::MatrixXd& rows, const Eigen::VectorXd& values)
{
    d_constrained = rows.rows() > 0;
    return !d_constrained || solve_equalities(rows, values, d_origin, d_freedom);
}

bool band_problem::bound(const Eigen::MatrixXd& rows, const Eigen::VectorXd& limits)
{
    for (Eigen::Index i = 0; i < rows.rows(); ++i) {
        error_row one = in_freedom(rows.row(i).transpose(), limits[i]);
        // One that the equalities or symmetry have settled is checked with the result.
        if (as_vector(one.row).norm() > 1e-11) {
            d_bounds.push_back(std::move(one));
        }
    }
    return d_bounds.empty() || nearest_within(Eigen::VectorXd::Zero(
                                   d_constrained ? d_freedom.cols() : d_unknowns));
}

std::optional<Eigen::VectorXd>
band_problem::nearest_within(const Eigen::VectorXd& z) const
{
    return within_bounds({ z, Eigen::MatrixXd::Identity(z.size(), z.size()) }, d_bounds);
}

/// The solvers' axes are far from equal in length, which costs the bounds some digits.
Eigen::VectorXd band_problem::finished(const Eigen::VectorXd& z) const
{
    const Eigen::VectorXd exact = d_bounds.empty() ? z : nearest_within(z).value_or(z);
    return expanded({ exact.begin(), exact.end() });
}

void band_problem::confine(Eigen::MatrixXd freedom)
{
    d_constrained = true;
    d_origin.setZero(d_unknowns);
    d_freedom = std::move(freedom);
}

Eigen::VectorXd band_problem::expanded(const std::vector<double>& z) const
{
    return d_constrained ? Eigen::VectorXd(d_origin + d_freedom * as_vector(z))
                         : as_vector(z);
}

Eigen::VectorXd band_problem::errors(const Eigen::VectorXd& x) const
{
    Eigen::VectorXd total = fixed - as_vector(d_grid.gain);
    Eigen::Index first = 0;
    for (const auto& [basis, scale] : d_parts) {
        total += scale.cwiseProduct(basis->response(x.segment(first, basis->unknowns())));
        first += basis->unknowns();
    }
    return total.cwiseProduct(weight);
}

error_row band_problem::row_at(Eigen::Index point, double sign) const
{
    Eigen::VectorXd row(d_unknowns);
    Eigen::Index first = 0;
    for (const auto& [basis, scale] : d_parts) {
        row.segment(first, basis->unknowns()) =
            sign * weight[point] * scale[point] * basis->row(point);
        first += basis->unknowns();
    }
    return in_freedom(std::move(row),
                      sign * weight[point] * (d_grid.gain[point] - fixed[point]));
}

error_row band_problem::in_freedom(Eigen::VectorXd row, double target) const
{
    if (d_constrained) {
        target -= row.dot(d_origin);
        row = d_freedom.transpose() * row;
    }
    return { { row.begin(), row.end() }, target };
}

std::vector<error_row> band_problem::sample() const
{
    // The first bands, where the errors are largest, then ever more thinly.
    std::vector<error_row> rows;
    for (Eigen::Index point = 0; point < weight.size();
         point += 5 + 2 * (point / (16 * d_unknowns + 500))) {
        rows.push_back(row_at(point, 1));
    }
    return rows;
}

double band_problem::worst(const std::vector<double>& z,
                           double floor,
                           size_t most,
                           std::vector<error_row>& peaks) const
{
    const Eigen::VectorXd error = errors(expanded(z));
    const Eigen::VectorXd size = error.cwiseAbs();
    std::vector<Eigen::Index> found;
    for (Eigen::Index i = 0; i < size.size(); ++i) {
        const bool rises = !d_grid.joins[i] || size[i] >= size[i - 1];
        const bool falls =
            i + 1 == size.size() || !d_grid.joins[i + 1] || size[i] > size[i + 1];
        if (size[i] > floor && rises && falls) {
            found.push_back(i);
        }
    }
    std::stable_sort(found.begin(), found.end(),
                     [&](auto a, auto b) { return size[a] > size[b]; });
    found.resize(std::min(found.size(), most));
    for (const auto i : found) {
        peaks.push_back(row_at(i, error[i] > 0 ? 1 : -1));
    }
    return size.maxCoeff();
}

Eigen::VectorXd band_problem::least_squares() const
{
    if (pinned()) {
        return d_origin;
    }
    std::vector<error_row> rows;
    rows.reserve(weight.size());
    for (Eigen::Index point = 0; point < weight.size(); ++point) {
        rows.push_back(row_at(point, 1));
    }
    const fit free = fit_rows(rows, damping / 1000);
    return finished(within_bounds(free, d_bounds).value_or(free.solution));
}

Eigen::VectorXd band_problem::minimax(minimax_goal goal) const
{
    // Errors below this are rounding, which the linear program would chase for ever.
    goal.accept = std::max(goal.accept, 1e-11 * weight.maxCoeff() *
                                            as_vector(d_grid.gain).cwiseAbs().maxCoeff());
    return pinned() ? d_origin : finished(as_vector(solve_minimax(*this, goal).x));
}

} // namespace gr::farrow::design
