// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "design/band_grid.h"
#include "design/solvers/minimax_solver.h"
#include "design/stage_basis.h"

#include <optional>

namespace gr::farrow::design {

/// The weighted errors on a grid of a response that is linear in its unknowns z:
///
///     fixed + sum over parts of scale * basis(x),   where x = origin + freedom * z
///
/// and each part has its own stretch of x.
class band_problem : public minimax_problem
{
public:
    struct part {
        const stage_basis* basis;
        Eigen::VectorXd scale; ///< by point
    };

    band_problem(const band_grid& grid, std::vector<part> parts);
    band_problem(const band_grid& grid, const stage_basis& basis);

    Eigen::VectorXd fixed;  ///< by point
    Eigen::VectorXd weight; ///< by point; at first the grid's
    /// How much a unit change of any unknown counts as error, in steering the solver.
    double damping;

    /// Confines x to the solutions of rows * x = values. Returns false if there are none.
    bool constrain(const Eigen::MatrixXd& rows, const Eigen::VectorXd& values);

    /// After that, confines x to rows * x <= limits. Returns false if nothing is left.
    bool bound(const Eigen::MatrixXd& rows, const Eigen::VectorXd& limits);
    /// Confines x to freedom * z.
    void confine(Eigen::MatrixXd freedom);

    /// Both return x.
    Eigen::VectorXd least_squares() const;
    Eigen::VectorXd minimax(minimax_goal goal = {}) const;
    double largest_error(const Eigen::VectorXd& x) const
    {
        return errors(x).cwiseAbs().maxCoeff();
    }

    double ridge() const override { return damping; }
    std::vector<error_row> sample() const override;
    std::vector<error_row> bounds() const override { return d_bounds; }
    double worst(const std::vector<double>& z,
                 double floor,
                 size_t most,
                 std::vector<error_row>& peaks) const override;

private:
    Eigen::VectorXd expanded(const std::vector<double>& z) const;
    Eigen::VectorXd errors(const Eigen::VectorXd& x) const;
    error_row in_freedom(Eigen::VectorXd row, double target) const;
    std::optional<Eigen::VectorXd> nearest_within(const Eigen::VectorXd& z) const;
    Eigen::VectorXd finished(const Eigen::VectorXd& z) const;
    error_row row_at(Eigen::Index point, double sign) const;
    bool pinned() const { return d_constrained && d_freedom.cols() == 0; }

    const band_grid& d_grid;
    std::vector<part> d_parts;
    Eigen::Index d_unknowns = 0;
    bool d_constrained = false;
    Eigen::VectorXd d_origin;
    Eigen::MatrixXd d_freedom;
    std::vector<error_row> d_bounds; // on z
};

inline Eigen::Map<const Eigen::VectorXd> as_vector(const std::vector<double>& values)
{
    return { values.data(), static_cast<Eigen::Index>(values.size()) };
}

} // namespace gr::farrow::design
