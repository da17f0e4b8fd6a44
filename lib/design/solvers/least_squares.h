// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "design/solvers/minimax_solver.h"

#include <Eigen/Core>

#include <optional>

// The matrix factorisations, in one place because they are slow to compile.
namespace gr::farrow::design {

struct fit {
    Eigen::VectorXd solution;
    /// solution + axes * z changes the errors by |z|, in the root mean square.
    Eigen::MatrixXd axes;
};

/// The least mean square of the errors, plus that of ridge * x, which pins what they
/// leave free.
fit fit_rows(const std::vector<error_row>& rows, double ridge);

/// The solution + axes * z with the shortest z that has row . x <= target for every
/// bound. Nothing if they cannot all hold. No row is zero.
std::optional<Eigen::VectorXd> within_bounds(const fit& start,
                                             const std::vector<error_row>& bounds);

/// The x that brings rows * x nearest to the values. The rows have full rank.
Eigen::VectorXd nearest_solution(const Eigen::MatrixXd& rows,
                                 const Eigen::VectorXd& values);

/// Every solution of rows * x = values, as origin + freedom * z. Returns false if there
/// is none.
bool solve_equalities(const Eigen::MatrixXd& rows,
                      const Eigen::VectorXd& values,
                      Eigen::VectorXd& origin,
                      Eigen::MatrixXd& freedom);

} // namespace gr::farrow::design
