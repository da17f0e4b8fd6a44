// SPDX-License-Identifier: GPL-3.0-or-later
#include "design/farrow_lowpass.h"

#include "design/arguments.h"
#include "design/cache.h"
#include "design/legendre.h"

#include <gnuradio/farrow/design.h>

#include <algorithm>
#include <cmath>

namespace gr::farrow::design {

namespace {

constexpr int max_degree = 12;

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

class size_search
{
public:
    size_search(const lowpass_mask& mask, spurs kind) : d_mask(mask), d_kind(kind) {}

    std::optional<farrow_design> run(bool optimise)
    {
        while (grow()) {
            shrink();
            if (auto design = verify(optimise)) {
                return design;
            }
            d_failed.push_back(d_size);
        }
        return std::nullopt;
    }

private:
    /// Tries one size, and keeps it if it meets the mask.
    bool take(farrow_size size)
    {
        const auto covers = [&](farrow_size failed) {
            return failed.segments >= size.segments && failed.degree >= size.degree;
        };
        if (size.segments < 2 || size.degree < 1 ||
            std::any_of(d_failed.begin(), d_failed.end(), covers)) {
            return false;
        }
        auto result =
            solve_minimax(problem(size, false), { search_limit, search_limit, 0.02 });
        if (result.error > search_limit) {
            d_failed.push_back(size);
            return false;
        }
        d_size = size;
        d_x = std::move(result.x);
        return true;
    }

    /// Finds some size that works, from the estimate up.
    bool grow()
    {
        farrow_size size = estimate_farrow_size(d_mask, d_kind);
        if (size.segments > max_segments * 5 / 4) {
            return false;
        }
        size.segments = std::min(size.segments, max_segments);
        const int enough_degree = std::min(size.degree + 3, max_degree);
        while (!take(size)) {
            if (size.segments == max_segments && size.degree >= enough_degree) {
                return false;
            }
            size.segments =
                std::min(size.segments + 2 + size.segments / 24 * 2, max_segments);
            size.degree = std::min(size.degree + 1, enough_degree);
        }
        return true;
    }

    /// Moves to cheaper sizes until none of the neighbouring degrees has one.
    void shrink()
    {
        const auto longest_cheaper = [&](int degree) {
            const int segments = 2 * ((d_size.multipliers() - 1) / (degree + 1));
            return farrow_size{ std::min(segments, max_segments), degree };
        };
        while (take({ d_size.segments, d_size.degree - 1 }) ||
               take(longest_cheaper(d_size.degree)) ||
               take(longest_cheaper(d_size.degree - 1)) ||
               take(longest_cheaper(d_size.degree + 1))) {
        }
    }

    std::optional<farrow_design> verify(bool optimise)
    {
        const auto dense = problem(d_size, true);
        const auto meets = [&](const lowpass_mask& reached) {
            return reached.ripple <= dense_limit * d_mask.ripple &&
                   reached.leak <= dense_limit * d_mask.leak;
        };
        auto reached = dense.reached(d_x);
        if (optimise || !meets(reached)) {
            d_x = solve_minimax(dense, { optimise ? 0 : dense_limit, dense_limit }).x;
            reached = dense.reached(d_x);
        }
        if (!meets(reached)) {
            return std::nullopt;
        }
        return farrow_design{ mirror(d_x, d_size), reached };
    }

    mask_problem problem(farrow_size size, bool dense) const
    {
        return farrow_problem(d_mask, size.segments, size.degree, d_kind, dense);
    }

    lowpass_mask d_mask;
    spurs d_kind;
    std::vector<farrow_size> d_failed;
    farrow_size d_size{};
    std::vector<double> d_x;
};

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
cheapest_farrow(const lowpass_mask& mask, spurs kind, bool optimise)
{
    const auto key = std::tuple(mask.key(), kind, optimise);
    static cache<std::remove_const_t<decltype(key)>, std::optional<farrow_design>>
        designs;
    return designs.get(key, [&] { return size_search(mask, kind).run(optimise); });
}

poly_filter lowpass(const filter_spec& spec)
{
    const auto design = cheapest_farrow(lowpass_mask::of(spec), spurs::separate, true);
    if (!design) {
        reject("spec",
               "passband " + number_text(spec.passband()) + ", stopband " +
                   number_text(spec.stopband()) + " at " +
                   number_text(spec.attenuation_db()) + " dB",
               "within reach of " + std::to_string(max_segments) +
                   " segments: widen the transition, or give the specification itself to "
                   "the resampler, which meets it with a cascade");
    }
    return design->filter;
}

} // namespace gr::farrow::design
