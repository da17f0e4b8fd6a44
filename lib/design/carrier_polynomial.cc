// SPDX-License-Identifier: GPL-3.0-or-later
#include "design/carrier_polynomial.h"

#include "support/arguments.h"
#include "support/legendre.h"

#include <boost/math/special_functions/bessel.hpp>

#include <cmath>
#include <utility>

namespace gr::farrow::design {

namespace {

constexpr int max_degree = 100;
// Designs keep about 1% of their leak in hand, and the carrier's error must fit in that.
constexpr double share_of_leak = 0.005;

/// The size of the term of each degree: x^m / m!, or 2 J_m(x) of the Jacobi-Anger series.
double term(double x, int m, bool taylor)
{
    return taylor ? std::pow(x, m) / std::tgamma(m + 1)
                  : (m > 0 ? 2 : 1) * boost::math::cyl_bessel_j(m, x);
}

} // namespace

carrier_goal carrier_goal::checked(const std::string& prefix,
                                   std::optional<int> degree,
                                   const std::string& fit,
                                   double attenuation_db)
{
    if (degree) {
        require_whole((prefix + "degree").c_str(), *degree, 0, max_degree);
    }
    if (fit != "chebyshev" && fit != "taylor") {
        reject(prefix + "fit", "'" + fit + "'", "'chebyshev' or 'taylor'");
    }
    return { degree, fit == "taylor",
             require_between("attenuation_db", attenuation_db, 20, 130) };
}

std::vector<double> carrier_polynomial(double cycles, const carrier_goal& goal)
{
    // The powers' sizes sum to exp(x), and each is rounded in double precision.
    const double allowed = share_of_leak * std::pow(10, -goal.attenuation_db / 20);
    const double highest = std::log(allowed / 0x1p-51) / pi;
    if (!(std::abs(cycles) <= highest)) {
        reject("the centre", number_text(cycles) + " cycles per segment",
               "within " + number_text(std::floor(10 * highest) / 10) +
                   " for a polynomial modulator, or rounding breaks " +
                   number_text(goal.attenuation_db) +
                   " dB: use the bandpass block's exact modulator");
    }
    const double x = pi * cycles;
    int degree = goal.degree.value_or(static_cast<int>(std::abs(x)));
    while (!goal.degree && 2 * std::abs(term(x, degree + 1, goal.taylor)) > allowed) {
        ++degree;
    }

    std::vector<double> powers(degree + 1);
    std::vector<double> basis{ 1 }; // s^m, or Chebyshev's T_m
    std::vector<double> before;
    for (int m = 0; m <= degree; ++m) {
        const double weight = (m % 4 < 2 ? 1 : -1) * term(x, m, goal.taylor);
        std::vector<double> next(m + 2);
        before.resize(m + 1);
        for (int k = 0; k <= m; ++k) {
            powers[k] += weight * basis[k];
            next[k + 1] += (goal.taylor || m == 0 ? 1 : 2) * basis[k];
            next[k] -= goal.taylor ? 0 : before[k];
        }
        before = std::exchange(basis, next);
    }
    return powers;
}

} // namespace gr::farrow::design
