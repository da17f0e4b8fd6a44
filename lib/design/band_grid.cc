// SPDX-License-Identifier: GPL-3.0-or-later
#include "design/band_grid.h"

#include "support/arguments.h"
#include "support/legendre.h"

#include <algorithm>
#include <cmath>

namespace gr::farrow::design {

namespace {

constexpr double points_per_lobe = 16;
constexpr double max_lobes = 30'000;

struct stretch_of_band {
    const band* of;
    double low;
    double high;
};

std::string text_of(const band& given)
{
    return number_text(given.low()) + " to " + number_text(given.high());
}

std::vector<stretch_of_band> finite_stretches(const std::vector<band>& bands,
                                              band_grid::shape response)
{
    if (bands.empty()) {
        reject("bands", "empty", "a list of at least one band");
    }
    std::vector<const band*> sorted;
    double last_pass = 0;
    for (const auto& each : bands) {
        sorted.push_back(&each);
        if (!each.stops() && std::isfinite(each.high())) {
            last_pass = std::max(last_pass, each.high());
        }
    }
    std::sort(sorted.begin(), sorted.end(),
              [](auto* a, auto* b) { return a->low() < b->low(); });

    // Past about degree / 2 cycles per segment, the response only falls, as 1 / f.
    const double reach = (2 * std::min(response.degree, 16) + 12) / response.segment;
    std::vector<stretch_of_band> stretches;
    double lobes = 0;
    for (const band* each : sorted) {
        if (!stretches.empty() && each->low() < stretches.back().of->high()) {
            reject("bands",
                   "overlapping, in " + text_of(*stretches.back().of) + " and " +
                       text_of(*each),
                   "apart, or share an edge at most");
        }
        const bool cut = each->stops() || std::isinf(each->high());
        const double limit = std::max(last_pass, each->low()) + reach;
        stretches.push_back(
            { each, each->low(), cut ? std::min(each->high(), limit) : each->high() });
        lobes += (stretches.back().high - each->low()) * response.length;
    }
    require_between("the bands' total width times the filter's length", std::floor(lobes),
                    0, max_lobes);
    return stretches;
}

void add_point(band_grid& grid, const band& of, double freq, double scale, bool joins)
{
    grid.freq.push_back(freq);
    grid.gain.push_back(of.gain_at(freq));
    grid.weight.push_back(of.weight_at(freq) * scale);
    grid.stops.push_back(of.stops());
    grid.joins.push_back(joins);
}

} // namespace

band_grid band_grid::for_peaks(const std::vector<band>& bands, shape response)
{
    band_grid grid;
    const double spacing =
        1 / (points_per_lobe * (response.length + 2 * response.segment));
    for (const auto& [of, low, high] : finite_stretches(bands, response)) {
        // Lobes narrow towards an edge as a Chebyshev polynomial's do, so the points do
        // too.
        const double crowded = std::min((high - low) / 2, 6 * points_per_lobe * spacing);
        const double finest = std::min(spacing / 20, crowded / 60);
        for (double f = low; f < high - finest / 2;) {
            add_point(grid, *of, f, 1, f > low);
            const double to_edge = std::min(f - low, high - f);
            const double step = std::min(spacing, crowded / 6) *
                                std::sqrt(std::min(1.0, to_edge / crowded));
            f = std::max(f + std::max(step, finest), std::nextafter(f, HUGE_VAL));
        }
        add_point(grid, *of, high, 1, true);
    }
    return grid;
}

band_grid band_grid::for_integral(const std::vector<band>& bands, shape response)
{
    band_grid grid;
    for (const auto& [of, low, high] : finite_stretches(bands, response)) {
        const int panels = 1 + static_cast<int>((high - low) * response.length / 8);
        const double half = (high - low) / panels / 2;
        for (int panel = 0; panel < panels; ++panel) {
            for (const auto& [s, width] : gauss_nodes()) {
                add_point(grid, *of, low + (2 * panel + 1 + s) * half,
                          std::sqrt(width * half), false);
            }
        }
    }
    return grid;
}

band_grid band_grid::for_sum(const std::vector<band>& bands, shape response)
{
    // By the trapezoid rule, such a sum is the integral plus half a point at each edge.
    band_grid grid = for_integral(bands, response);
    for (const auto& [of, low, high] : finite_stretches(bands, response)) {
        const double spacing = std::min(high - low, 1 / (30 * response.length));
        add_point(grid, *of, low, std::sqrt(spacing / 2), false);
        add_point(grid, *of, high, std::sqrt(spacing / 2), false);
    }
    return grid;
}

} // namespace gr::farrow::design
