// SPDX-License-Identifier: GPL-3.0-or-later
#include "design/solvers/least_squares.h"

#include <Eigen/QR>

#include <algorithm>
#include <utility>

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

// Goldfarb and Idnani's dual method. It presses on the bound that is most broken, keeps
// to those that it has met, and lets go of any whose multiplier would turn negative.
std::optional<Eigen::VectorXd> within_bounds(const fit& start,
                                             const std::vector<error_row>& bounds)
{
    const Eigen::Index n = start.solution.size();
    const auto count = static_cast<Eigen::Index>(bounds.size());
    Eigen::MatrixXd normals(n, count);
    Eigen::VectorXd room(count);
    Eigen::VectorXd rounding(count);
    for (Eigen::Index i = 0; i < count; ++i) {
        const Eigen::Map<const Eigen::VectorXd> row(bounds[i].row.data(), n);
        normals.col(i) = start.axes.transpose() * row;
        const double length = normals.col(i).norm();
        normals.col(i) /= length;
        room[i] = (bounds[i].target - row.dot(start.solution)) / length;
        rounding[i] = 1e-12 * std::max(1.0, std::abs(bounds[i].target)) / length;
    }

    Eigen::VectorXd z = Eigen::VectorXd::Zero(n);
    Eigen::VectorXd multipliers = Eigen::VectorXd::Zero(count);
    std::vector<Eigen::Index> met;
    Eigen::Index pressed = -1;
    // It ends after about a step for each bound that is met. Only rounding could make it
    // cycle.
    for (Eigen::Index step = 0; count > 0 && step < 100 * (n + 10); ++step) {
        if (pressed < 0 &&
            (normals.transpose() * z - room - rounding).maxCoeff(&pressed) <=
                1e-13 * z.norm()) {
            break;
        }
        Eigen::MatrixXd held(n, met.size());
        for (Eigen::Index j = 0; j < held.cols(); ++j) {
            held.col(j) = normals.col(met[j]);
        }
        const Eigen::VectorXd shares = met.empty()
                                           ? Eigen::VectorXd()
                                           : nearest_solution(held, normals.col(pressed));
        const Eigen::VectorXd direction = normals.col(pressed) - held * shares;
        double length =
            direction.norm() > 1e-10
                ? (normals.col(pressed).dot(z) - room[pressed]) / direction.squaredNorm()
                : HUGE_VAL;
        Eigen::Index released = -1;
        for (Eigen::Index j = 0; j < shares.size(); ++j) {
            if (shares[j] > 1e-10 && multipliers[met[j]] / shares[j] < length) {
                length = multipliers[met[j]] / shares[j];
                released = j;
            }
        }
        if (length == HUGE_VAL) {
            return std::nullopt;
        }
        z -= length * direction;
        for (Eigen::Index j = 0; j < shares.size(); ++j) {
            multipliers[met[j]] -= length * shares[j];
        }
        multipliers[pressed] += length;
        if (released >= 0) {
            met.erase(met.begin() + released);
        } else {
            met.push_back(std::exchange(pressed, -1));
        }
    }
    return start.solution + start.axes * z;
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
