// SPDX-License-Identifier: GPL-3.0-or-later
#include "design/spec/farrow_lowpass.h"

#include "design/spec/searches.h"
#include "filter/fir_response.h"
#include "support/legendre.h"

#include <algorithm>
#include <cmath>

namespace gr::farrow::design {

namespace {

// Errors just under 1 leave room for the peaks that fall between a grid's points.
constexpr double search_limit = 0.975;
constexpr double dense_limit = 0.99;

poly_filter mirror(const std::vector<double>& right_half, farrow_size size)
{
    const int half = size.segments / 2;
    coefficient_table legendre(size.degree + 1, std::vector<double>(size.segments));
    auto value = right_half.begin();
    for (int m = 0; m <= size.degree; ++m) {
        for (int c = 0; c < half; ++c, ++value) {
            legendre[m][half + c] = *value;
            legendre[m][half - 1 - c] = m % 2 == 0 ? *value : -*value;
        }
    }
    return poly_filter(legendre_to_powers(legendre));
}

std::optional<farrow_design> search(const lowpass_mask& mask,
                                    spurs kind,
                                    const tone_levels& levels,
                                    farrow_size estimate,
                                    bool optimise)
{
    std::vector<double> x;
    size_search sizes(estimate, [&](farrow_size size) {
        auto result = solve_minimax(
            farrow_problem(mask, size.segments, size.degree, kind, false, levels),
            { search_limit, search_limit, 0.02 });
        const bool passes = result.error <= search_limit;
        if (passes) {
            x = std::move(result.x);
        }
        return passes;
    });
    const auto meets = [&](const lowpass_mask& reached) {
        return reached.ripple <= dense_limit * mask.ripple &&
               reached.leak <= dense_limit * mask.leak;
    };
    while (const auto size = sizes.cheapest()) {
        const auto dense =
            farrow_problem(mask, size->segments, size->degree, kind, true, levels);
        if (optimise || !meets(dense.reached(x))) {
            x = solve_minimax(dense, { optimise ? 0 : dense_limit, dense_limit }).x;
        }
        if (const auto reached = dense.reached(x); meets(reached)) {
            return farrow_design{ mirror(x, *size), reached };
        }
        sizes.rule_out(*size);
    }
    return std::nullopt;
}

/// What it reached, its segments, and its coefficients by row.
numbers numbers_of(const std::optional<farrow_design>& made)
{
    if (!made) {
        return {};
    }
    numbers all = made->reached.numbers({ static_cast<double>(made->filter.segments()) });
    for (const auto& row : made->filter.coefficients()) {
        all.insert(all.end(), row.begin(), row.end());
    }
    return all;
}

std::optional<farrow_design> design_of(const numbers& all)
{
    if (all.empty()) {
        return std::nullopt;
    }
    coefficient_table rows;
    const auto segments = static_cast<ptrdiff_t>(all[4]);
    for (auto row = all.begin() + 5; all.end() - row >= segments; row += segments) {
        rows.emplace_back(row, row + segments);
    }
    return farrow_design{ poly_filter(rows), { all[0], all[1], all[2], all[3] } };
}

} // namespace

farrow_size estimate_farrow_size(const lowpass_mask& mask, spurs kind)
{
    // The degree must fit a polynomial to the fastest tone that gets through, and the
    // error of that fit is about (pi f / 2)^(M + 1) / (M + 1)!.
    const double width = mask.stop - mask.pass;
    const double fastest = mask.pass + 0.6 * width * width;
    const double allowed =
        kind == spurs::separate ? mask.leak : std::min(mask.leak, mask.ripple);
    double error = (kind == spurs::all_ratios ? 1.15 : 0.65) * pi * fastest / 2;
    int degree = 0;
    do {
        ++degree;
        error *= pi * fastest / 2 / (degree + 1);
    } while (error > allowed);

    const lowpass_mask effective{ mask.pass, mask.stop, mask.ripple, allowed };
    return { 2 * static_cast<int>(std::ceil(effective.estimated_length() / 2)), degree };
}

std::optional<farrow_design>
cheapest_farrow(const lowpass_mask& mask, spurs kind, const std::vector<double>& partner)
{
    const auto levels = [&](double v) {
        const auto gain = fir_response(partner, v);
        // The margin keeps the problem well scaled, and covers the peaks between its
        // tones.
        return v <= mask.pass ? 1 : std::min(1.0, 1.05 * std::abs(gain) + 0.01);
    };
    numbers key = mask.numbers(partner);
    key.push_back(static_cast<double>(kind));
    return design_of(searches().get(key, [&] {
        return numbers_of(
            search(mask, kind, levels, estimate_farrow_size(mask, kind), false));
    }));
}

std::optional<farrow_design> best_farrow(const lowpass_mask& mask, farrow_size estimate)
{
    const auto flat = [](double /*freq*/) { return 1; };
    return search(mask, spurs::separate, flat, estimate, true);
}

} // namespace gr::farrow::design
