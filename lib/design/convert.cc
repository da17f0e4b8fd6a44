// SPDX-License-Identifier: GPL-3.0-or-later
#include "support/arguments.h"
#include "support/legendre.h"

#include <gnuradio/farrow/design/convert.h>

#include <cmath>

namespace gr::farrow::design {

std::vector<std::vector<double>> to_mu_powers(const poly_filter& filter)
{
    return substituted(filter.coefficients(), -1, 2);
}

poly_filter from_mu_powers(const std::vector<std::vector<double>>& coefficients,
                           double stretch)
{
    return poly_filter(substituted(poly_filter(coefficients).coefficients(), 0.5, 0.5),
                       stretch);
}

std::vector<double> to_taps(const cascade& filter, int phases)
{
    require_whole("phases", phases, 1, std::floor(1e8 / std::ceil(filter.length())));
    std::vector<double> t(
        static_cast<size_t>(std::ceil(filter.length() * phases - 1e-9)));
    for (size_t i = 0; i < t.size(); ++i) {
        t[i] = (static_cast<double>(i) - static_cast<double>(t.size() - 1) / 2) / phases;
    }
    return filter.impulse_response(t);
}

} // namespace gr::farrow::design
