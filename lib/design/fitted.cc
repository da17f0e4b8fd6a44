// SPDX-License-Identifier: GPL-3.0-or-later
#include "design/arguments.h"
#include "design/least_squares.h"
#include "design/legendre.h"

#include <gnuradio/farrow/design/classical.h>

#include <boost/math/special_functions/sinc.hpp>

namespace gr::farrow::design {

namespace {

constexpr int max_fitted_degree = 20;

double sinc(double x) { return boost::math::sinc_pi(pi * x); }

void check_taps(const std::vector<double>& taps, int phases)
{
    require_finite("taps", taps);
    require_whole("phases", phases, 1, 1 << 20);
}

} // namespace

poly_filter
from_function(const std::function<double(double)>& h, int segments, int degree)
{
    require_whole("segments", segments, 1, 65536);
    require_whole("degree", degree, 0, max_fitted_degree);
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
    // As the transforms of its flat part and its two slopes, it has no 0 / 0 to step
    // round.
    const auto pulse = [a = rolloff](double t) {
        return (1 - a) * sinc((1 - a) * t) +
               a * (sinc(a * t + 0.25) * std::cos(pi * (t + 0.25)) +
                    sinc(a * t - 0.25) * std::cos(pi * (t - 0.25)));
    };
    return from_function(pulse, segments, degree);
}

poly_filter from_taps(const std::vector<double>& taps, int phases, int degree)
{
    check_taps(taps, phases);
    require_whole("degree", degree, 0, max_fitted_degree);
    if (degree >= phases) {
        reject("degree", degree, "below phases, which is " + std::to_string(phases));
    }
    const auto count = static_cast<int64_t>(taps.size());
    const int64_t segments = std::max<int64_t>(1, (count - 2) / phases + 1);
    require_between("the number of taps over phases", static_cast<double>(segments), 1,
                    65536);
    coefficient_table legendre(degree + 1);
    for (int64_t j = 0; j < segments; ++j) {
        // In half taps from tap 0. A tap on a joint counts on both sides, and past the
        // ends the prototype is zero.
        const int64_t start = (2 * j - segments) * phases + count - 1;
        std::vector<error_row> rows;
        for (int64_t offset = start & 1; offset <= 2 * int64_t{ phases }; offset += 2) {
            const int64_t i = (start + offset) / 2;
            rows.push_back(
                { legendre_values(degree, static_cast<double>(offset) / phases - 1),
                  i >= 0 && i < count ? taps[i] : 0 });
        }
        const auto solution = fit_rows(rows, 0).solution;
        for (int m = 0; m <= degree; ++m) {
            legendre[m].push_back(solution[m]);
        }
    }
    return poly_filter(legendre_to_powers(legendre));
}

double fit_error(const poly_filter& filter, const std::vector<double>& taps, int phases)
{
    check_taps(taps, phases);
    double worst = 0;
    double peak = 0;
    for (size_t i = 0; i < taps.size(); ++i) {
        const double t =
            (static_cast<double>(i) - static_cast<double>(taps.size() - 1) / 2) / phases;
        // The last tap may lie on the filter's open end.
        worst = std::max(
            worst, std::abs(filter.impulse_response(t > 0 ? t - 1e-10 : t) - taps[i]));
        peak = std::max(peak, std::abs(taps[i]));
    }
    return worst > 0 ? worst / peak : 0;
}

} // namespace gr::farrow::design
