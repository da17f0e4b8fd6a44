// SPDX-License-Identifier: GPL-3.0-or-later
#include "design/band_problem.h"
#include "design/solvers/least_squares.h"
#include "filter/fir_response.h"
#include "support/arguments.h"
#include "support/integers.h"
#include "support/legendre.h"

#include <gnuradio/farrow/design/classical.h>
#include <gnuradio/farrow/design/measure.h>

namespace gr::farrow::design {

namespace {

constexpr int quick_unknowns = 130;

void check_taps(const std::vector<double>& taps, int phases)
{
    require_finite("taps", taps);
    require_whole("phases", phases, 1, 1 << 20);
}

poly_filter fit_in_time(const std::vector<double>& taps, int phases, int degree)
{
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

/// Each segment is the polynomial through the degree + 1 taps nearest to it, which hold
/// all its own. A tap on a joint belongs to the segment on its right.
poly_filter through_taps(const std::vector<double>& taps, int phases, int degree)
{
    const auto count = static_cast<int64_t>(taps.size());
    const int64_t segments = (count - 1) / phases + 1;
    require_between("the number of taps over phases", static_cast<double>(segments), 1,
                    65536);
    coefficient_table legendre(degree + 1);
    for (int64_t j = 0; j < segments; ++j) {
        // In half taps from tap 0.
        const int64_t middle = (2 * j + 1 - segments) * phases + count - 1;
        const int64_t first = floor_div(middle - degree, 2);
        std::vector<error_row> rows;
        for (int64_t i = first; i <= first + degree; ++i) {
            rows.push_back(
                { legendre_values(degree, static_cast<double>(2 * i - middle) / phases),
                  i >= 0 && i < count ? taps[i] : 0 });
        }
        const auto solution = fit_rows(rows, 0).solution;
        for (int m = 0; m <= degree; ++m) {
            legendre[m].push_back(solution[m]);
        }
    }
    return poly_filter(legendre_to_powers(legendre));
}

/// Of symmetric taps, at a frequency in cycles per segment.
double gain_of(const std::vector<double>& taps, int phases, double freq)
{
    return fir_response(taps, freq / phases).real() / phases;
}

/// A fit in time spends its error where it likes, often as one image well above a lowpass
/// prototype's own stopband. A minimax fit to the response spreads that out.
poly_filter with_artefacts_down(const poly_filter& fitted,
                                const std::vector<double>& taps,
                                int phases)
{
    const double spacing = 1.0 / (16 * fitted.segments());
    std::vector<double> levels;
    for (int i = 0; i * spacing <= std::min(phases / 2.0, 4.0); ++i) {
        levels.push_back(std::abs(gain_of(taps, phases, i * spacing)));
    }
    const auto deep = std::find_if(levels.begin(), levels.end(), [&](double level) {
        return level < 0.02 * levels.front();
    });
    const auto null = std::adjacent_find(deep, levels.end(), std::less());
    if (null == levels.end() ||
        *std::max_element(null, levels.end()) > 0.02 * levels.front()) {
        return fitted;
    }
    const double floor = *std::max_element(null, levels.end());
    const auto below = std::find_if(levels.begin(), levels.end(),
                                    [&](double level) { return level <= floor; });
    double edge = spacing * static_cast<double>(below - levels.begin());
    for (int halving = 1; halving <= 12; ++halving) {
        const double lower = edge - std::ldexp(spacing, -halving);
        edge = std::abs(gain_of(taps, phases, lower)) <= floor ? lower : edge;
    }
    const band stop(edge, HUGE_VAL, 0.0);
    const double reached = measure(fitted, { stop }).attenuation_db;
    if (reached > -20 * std::log10(floor) - 0.25) {
        return fitted;
    }
    const band pass(
        0, edge, [&](double freq) { return gain_of(taps, phases, freq); }, 0.2);
    const auto grid = band_grid::for_peaks(
        { pass, stop }, { 1.0 * fitted.segments(), 1, fitted.degree() });
    const auto basis =
        stage_basis::farrow(grid.freq, 1, fitted.segments(), fitted.degree());
    const auto refitted = basis.filter(band_problem(grid, basis).minimax({ floor }), 1);
    return measure(refitted, { stop }).attenuation_db > reached ? refitted : fitted;
}

} // namespace

poly_filter from_taps(const std::vector<double>& taps, int phases, int degree)
{
    check_taps(taps, phases);
    require_whole("degree", degree, 0, 20);
    if (degree >= phases - 1) {
        return through_taps(taps, phases, degree);
    }
    auto fitted = fit_in_time(taps, phases, degree);
    // Taps that have been through single precision are symmetric only to its rounding.
    const double peak = as_vector(taps).cwiseAbs().maxCoeff();
    const bool symmetric =
        (as_vector(taps) - as_vector(taps).reverse()).cwiseAbs().maxCoeff() <=
        1e-6 * peak;
    const bool quick =
        fitted.segments() * (degree + 1) / 2 <= quick_unknowns && taps.size() <= 1 << 14;
    return symmetric && quick ? with_artefacts_down(fitted, taps, phases) : fitted;
}

double fit_error(const poly_filter& filter, const std::vector<double>& taps, int phases)
{
    check_taps(taps, phases);
    double worst = 0;
    double peak = 0;
    for (size_t i = 0; i < taps.size(); ++i) {
        const double t =
            (static_cast<double>(i) - static_cast<double>(taps.size() - 1) / 2) / phases;
        // A tap on a joint is read on its right, unless that is the filter's open end.
        const double inside = t + (2 * t < filter.segments() - 1e-9 ? 1e-12 : -1e-12);
        worst = std::max(worst, std::abs(filter.impulse_response(inside) - taps[i]));
        peak = std::max(peak, std::abs(taps[i]));
    }
    return worst > 0 ? worst / peak : 0;
}

} // namespace gr::farrow::design
