// SPDX-License-Identifier: GPL-3.0-or-later
#include "design/pulses.h"
#include "support/arguments.h"
#include "support/legendre.h"

#include <gnuradio/farrow/design/classical.h>

namespace gr::farrow::design {

poly_filter
from_function(const std::function<double(double)>& h, int segments, int degree)
{
    require_whole("segments", segments, 1, 65536);
    require_whole("degree", degree, 0, 20);
    coefficient_table legendre(degree + 1, std::vector<double>(segments));
    for (const auto& [s, width] : gauss_nodes()) {
        const auto p = legendre_values(degree, s);
        for (int j = 0; j < segments; ++j) {
            const double t = j + (s + 1 - segments) / 2;
            const double value = h(t);
            if (!std::isfinite(value)) {
                reject("h(" + number_text(t) + ")", value, "finite");
            }
            for (int m = 0; m <= degree; ++m) {
                legendre[m][j] += (m + 0.5) * width * p[m] * value;
            }
        }
    }
    return poly_filter(legendre_to_powers(legendre));
}

poly_filter windowed_sinc(int segments, int degree, double cutoff, double beta)
{
    require_between("cutoff", cutoff, 1e-6, 4);
    require_between("beta", beta, 0, 50);
    return from_function(
        [=](double t) {
            return 2 * cutoff * sinc(2 * cutoff * t) *
                   kaiser_window(2 * t / segments, beta);
        },
        segments, degree);
}

poly_filter root_raised_cosine(int segments, int degree, double rolloff)
{
    require_between("rolloff", rolloff, 0, 1);
    return from_function([=](double t) { return root_raised_cosine_at(t, rolloff); },
                         segments, degree);
}

} // namespace gr::farrow::design
