// SPDX-License-Identifier: GPL-3.0-or-later
#include "design/lowpass.h"

#include "design/band_problem.h"
#include "design/spec/farrow_lowpass.h"
#include "support/arguments.h"
#include "support/cache.h"

#include <gnuradio/farrow/design/classical.h>
#include <gnuradio/farrow/design/sizes.h>

namespace gr::farrow::design {

namespace {

// Leaves room for the peaks that fall between the grid's points.
constexpr double limit = 0.99;

/// For stopbands with gaps, and prolonged filters. The transition is left free.
std::optional<poly_filter>
cheapest_for_bands(const std::vector<band>& wanted, farrow_size estimate, int stretch)
{
    std::optional<poly_filter> best;
    const auto passes = [&](farrow_size size, double accept) {
        const auto grid = band_grid::for_peaks(
            wanted, { 1.0 * size.segments * stretch, 1.0 * stretch, size.degree });
        const auto basis =
            stage_basis::farrow(grid.freq, stretch, size.segments, size.degree);
        const band_problem problem(grid, basis);
        const auto x = problem.minimax({ accept, limit });
        const bool meets = problem.largest_error(x) <= limit;
        if (meets) {
            best = basis.filter(x, stretch);
        }
        return meets;
    };
    if (const auto size = size_search(estimate, [&](farrow_size tried) {
                              return passes(tried, limit);
                          }).cheapest()) {
        passes(*size, 0);
    }
    return best;
}

std::optional<poly_filter>
cheapest(const filter_spec& spec, const std::string& which, int stretch)
{
    const auto wanted = bands(spec, which);
    const filter_size estimate = estimate_size(spec, which, stretch);
    const farrow_size start{ estimate.segments, estimate.degree };
    if (which == "B" || stretch > 1) {
        return cheapest_for_bands(wanted, start, stretch);
    }
    auto mask = lowpass_mask::of(spec);
    mask.stop = wanted[1].low();
    const auto design = best_farrow(mask, start);
    return design ? std::optional(design->filter) : std::nullopt;
}

/// Kaiser's formulas need a margin at high attenuation.
double kaiser_db(const lowpass_mask& mask)
{
    return 1.04 * std::max(30.0, -20 * std::log10(std::min(mask.ripple, mask.leak))) + 3;
}

} // namespace

double windowed_segments(const lowpass_mask& mask)
{
    return 2 *
           std::ceil((kaiser_db(mask) - 7.95) / (14.36 * (mask.stop - mask.pass)) / 2);
}

poly_filter cheapest_wideband(const lowpass_mask& mask)
{
    static auto& designs =
        cache<decltype(mask.key()), std::optional<poly_filter>>::lasting();
    const auto filter = designs.get(mask.key(), [&] {
        return cheapest_for_bands({ band(0, mask.pass, 1.0, 1 / mask.ripple),
                                    band(mask.stop, HUGE_VAL, 0.0, 1 / mask.leak) },
                                  estimate_farrow_size(mask, spurs::separate), 1);
    });
    if (!filter) {
        reject("attenuation_db", std::round(-20 * std::log10(mask.leak)),
               "within reach of the filter on the wide side");
    }
    return *filter;
}

poly_filter single_stage(const lowpass_mask& mask, double phases)
{
    // Sampled `phases` times a segment, every phases-th image lands on one frequency.
    const auto kind = phases < many_phases ? spurs::all_ratios : spurs::large_ratios;
    const farrow_size estimate = estimate_farrow_size(mask, kind);
    // The optimiser takes all but a tone's first image to be in the stopband.
    const bool is_wide = mask.pass + mask.stop > 1 + 1e-8;
    if (!is_wide && quick_to_design(estimate)) {
        if (const auto made = cheapest_farrow(mask, kind, { 1 })) {
            return made->filter;
        }
    }
    // Longer ones take too long to optimise.
    const double db = kaiser_db(mask);
    const double segments = windowed_segments(mask);
    require_between("the filter's length in segments", segments, 1, 65536);
    // A wider band is faster, and takes about four more degrees for each cycle in a
    // segment.
    const int more = is_wide ? static_cast<int>(std::ceil(4 * (mask.stop - 0.5))) : 0;
    return windowed_sinc(static_cast<int>(segments),
                         std::min((db > 110 ? 10 : 8) + more, 20),
                         (mask.pass + mask.stop) / 2, 0.1102 * (db - 8.7));
}

poly_filter lowpass(const filter_spec& spec, const std::string& which, int stretch)
{
    const auto key = std::tuple(lowpass_mask::of(spec).key(), which, stretch);
    static auto& designs =
        cache<std::remove_const_t<decltype(key)>, std::optional<poly_filter>>::lasting();
    const auto filter = designs.get(key, [&] { return cheapest(spec, which, stretch); });
    if (!filter) {
        reject("spec",
               "passband " + number_text(spec.passband(), 6) + ", stopband " +
                   number_text(bands(spec, which)[1].low(), 6) + " of the rate, at " +
                   number_text(spec.attenuation_db()) + " dB",
               "within reach of " + std::to_string(max_segments) +
                   " segments: widen the transition, or give the specification itself to "
                   "the resampler, which meets it with a cascade");
    }
    return *filter;
}

} // namespace gr::farrow::design
