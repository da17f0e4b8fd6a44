// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/poly_filter.h>

#include <Eigen/Core>

namespace gr::farrow::design {

/// The response of one symmetric filter on a set of frequencies, as a linear function of
/// its distinct coefficients: the Legendre coefficients of its right half, by degree and
/// segment.
class stage_basis
{
public:
    /// `period` is the length of a segment, or between taps, in the frequencies' unit.
    static stage_basis
    farrow(const std::vector<double>& freq, double period, int segments, int degree);
    static stage_basis fir(const std::vector<double>& freq, double period, int length);

    Eigen::Index unknowns() const { return static_cast<Eigen::Index>(d_places.size()); }
    Eigen::VectorXd response(const Eigen::VectorXd& x) const;
    Eigen::VectorXd row(Eigen::Index point) const;

    poly_filter filter(const Eigen::VectorXd& x, int stretch) const;
    std::vector<double> taps(const Eigen::VectorXd& x) const;
    Eigen::VectorXd unknowns_of(const poly_filter& symmetric) const;

private:
    struct place {
        int degree;
        int segment; // from the centre
    };

    stage_basis(const std::vector<double>& freq, double period, int segments, int degree);
    std::vector<std::vector<double>> mirrored(const Eigen::VectorXd& x) const;

    int d_segments;
    std::vector<place> d_places;
    Eigen::MatrixXd d_shapes;  // by point, then degree
    Eigen::MatrixXd d_cosines; // by point, then segment; for the even degrees
    Eigen::MatrixXd d_sines;
};

/// Rejects a size past the stated limits.
void check_farrow_size(int segments, int degree, int other_unknowns = 0);

} // namespace gr::farrow::design
