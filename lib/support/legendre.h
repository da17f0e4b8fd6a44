// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/pi.h"

#include <utility>
#include <vector>

// Each segment is designed and analysed as a sum of Legendre polynomials P_m(2 mu - 1).
// Their transforms are spherical Bessel functions, which are stable at every frequency,
// where the transforms of plain powers cancel badly near 0 Hz.
namespace gr::farrow::design {

/// Rows by degree, columns by segment.
using coefficient_table = std::vector<std::vector<double>>;

/// P_0(s) to P_degree(s).
std::vector<double> legendre_values(int degree, double s);

/// j_0(x) to j_degree(x), for x of either sign.
std::vector<double> spherical_bessel_values(int degree, double x);

coefficient_table legendre_to_powers(const coefficient_table& legendre);
coefficient_table powers_to_legendre(const coefficient_table& powers);

/// The same polynomials in a new variable v, where the old one is offset + scale * v.
coefficient_table
substituted(const coefficient_table& powers, double offset, double scale);

/// The points and weights of Gauss-Legendre quadrature from -1 to 1, exact to degree 59.
const std::vector<std::pair<double, double>>& gauss_nodes();

/// Kaiser's window, for x from -1 to 1.
double kaiser_window(double x, double beta);

} // namespace gr::farrow::design
