// SPDX-License-Identifier: GPL-3.0-or-later
#include "design/solvers/least_squares.h"

#include <Eigen/QR>

namespace gr::farrow::design {

fit fit_rows(const std::vector<error_row>& rows, double ridge)
{
    const auto count = static_cast<Eigen::Index>(rows.size());
    const auto n = static_cast<Eigen::Index>(rows.front().row.size());
    const double scale = 1 / std::sqrt(static_cast<double>(count));
    Eigen::MatrixXd system = Eigen::MatrixXd::Zero(count + n, n + 1);
    for (Eigen::Index i = 0; i < count; ++i) {
        system.row(i).head(n) =
            scale * Eigen::Map<const Eigen::VectorXd>(rows[i].row.data(), n);
        system(i, n) = scale * rows[i].target;
    }
    system.bottomLeftCorner(n, n).diagonal().setConstant(ridge);

    // The last column of R is Q' times the targets.
    const Eigen::HouseholderQR<Eigen::MatrixXd> qr(system);
    const auto r = qr.matrixQR().topLeftCorner(n, n).triangularView<Eigen::Upper>();
    return { r.solve(qr.matrixQR().col(n).head(n)),
             r.solve(Eigen::MatrixXd::Identity(n, n)) };
}

Eigen::VectorXd nearest_solution(const Eigen::MatrixXd& rows,
                                 const Eigen::VectorXd& values)
{
    return Eigen::HouseholderQR<Eigen::MatrixXd>(rows).solve(values);
}

bool solve_equalities(const Eigen::MatrixXd& rows,
                      const Eigen::VectorXd& values,
                      Eigen::VectorXd& origin,
                      Eigen::MatrixXd& freedom)
{
    // With rows' P = Q R, the first columns of Q span the rows, and the rest what they
    // leave free.
    Eigen::ColPivHouseholderQR<Eigen::MatrixXd> qr(rows.transpose());
    qr.setThreshold(1e-12);
    const Eigen::Index rank = qr.rank();
    const Eigen::MatrixXd q = qr.householderQ();
    const Eigen::VectorXd ordered = qr.colsPermutation().transpose() * values;
    const Eigen::MatrixXd lower = qr.matrixQR().topLeftCorner(rank, rank).transpose();
    origin =
        q.leftCols(rank) * lower.triangularView<Eigen::Lower>().solve(ordered.head(rank));
    freedom = q.rightCols(q.cols() - rank);
    return (rows * origin - values).cwiseAbs().maxCoeff() <=
           1e-10 * std::max(1.0, values.cwiseAbs().maxCoeff());
}

} // namespace gr::farrow::design
