// SPDX-License-Identifier: GPL-3.0-or-later
#include "design/band_problem.h"
#include "design/carrier_polynomial.h"
#include "design/spec/lowpass_mask.h"
#include "support/arguments.h"
#include "support/legendre.h"

#include <gnuradio/farrow/design/modulate.h>

namespace gr::farrow::design {

namespace {

poly_filter times_carrier(const poly_filter& prototype,
                          double cycles,
                          const std::vector<double>& carrier,
                          double phase)
{
    const auto& rows = prototype.coefficients();
    const int segments = prototype.segments();
    coefficient_table product(rows.size() + carrier.size() - 1,
                              std::vector<double>(segments));
    for (int j = 0; j < segments; ++j) {
        const double at_centre = pi * cycles * (2 * j + 1 - segments) + phase;
        for (size_t a = 0; a < carrier.size(); ++a) {
            const double b = 2 * carrier[a] *
                             (a % 2 == 0 ? std::cos(at_centre) : -std::sin(at_centre));
            for (size_t m = 0; m < rows.size(); ++m) {
                product[m + a][j] += rows[m][j] * b;
            }
        }
    }
    return poly_filter(std::move(product), prototype.stretch());
}

} // namespace

poly_filter modulate(const poly_filter& prototype,
                     double center,
                     std::optional<int> degree,
                     const std::string& fit,
                     double attenuation_db,
                     double phase)
{
    require_between("phase", phase, -1e6, 1e6);
    const double cycles = center * prototype.stretch();
    return times_carrier(prototype, cycles,
                         carrier_polynomial(cycles, carrier_goal::checked(
                                                        "", degree, fit, attenuation_db)),
                         phase);
}

poly_filter modulated_prototype(int segments,
                                int degree,
                                const filter_spec& spec,
                                double center,
                                int modulator_degree,
                                const std::string& fit)
{
    check_farrow_size(segments, degree);
    const auto carrier =
        carrier_polynomial(center, carrier_goal::checked("modulator_", modulator_degree,
                                                         fit, spec.attenuation_db()));
    const auto mask = lowpass_mask::of(spec);
    if (center < mask.pass) {
        reject("center", center,
               "at least the passband, " + number_text(mask.pass) +
                   ", or the band overlaps its mirror image");
    }
    std::vector bands{ band(center - mask.pass, center + mask.pass, 1.0, 1 / mask.ripple),
                       band(center + mask.stop, HUGE_VAL, 0.0, 1 / mask.leak) };
    if (center > mask.stop) {
        bands.emplace_back(0, center - mask.stop, 0.0, 1 / mask.leak);
    }

    // The bandpass is a filter of the summed degree, confined to the products of
    // prototypes.
    const int summed = degree + modulator_degree;
    const auto grid = band_grid::for_peaks(bands, { 1.0 * segments, 1, summed });
    const auto bandpass = stage_basis::farrow(grid.freq, 1, segments, summed);
    const auto lowpass = stage_basis::farrow({}, 1, segments, degree);
    Eigen::MatrixXd products(bandpass.unknowns(), lowpass.unknowns());
    for (Eigen::Index u = 0; u < lowpass.unknowns(); ++u) {
        const auto unit = lowpass.filter(Eigen::VectorXd::Unit(lowpass.unknowns(), u), 1);
        products.col(u) = bandpass.unknowns_of(times_carrier(unit, center, carrier, 0));
    }
    band_problem problem(grid, bandpass);
    problem.confine(std::move(products));
    problem.damping =
        0.02; // the prototype must stay a lowpass where the product does not show it
    return lowpass.filter(as_vector(solve_minimax(problem, {}).x), 1);
}

int modulator_multipliers(double center, int degree)
{
    require_whole("degree", degree, 0, 255);
    if (!(center > 0 && std::remainder(center, 0.25) == 0)) {
        reject("center", center, "a positive multiple of 0.25");
    }
    // On a segment the carrier is even in 2 mu - 1 at a whole centre, and odd at a half.
    // At a quarter it is the sum of both parts on one segment, and their difference on
    // the next.
    const bool has_even = std::remainder(center - 0.5, 1) != 0;
    const bool has_odd = std::remainder(center, 1) != 0;
    // Horner's rule in the square, and once more to make a part odd.
    const int even = has_even ? degree / 2 : 0;
    const int odd = has_odd ? (degree + 1) / 2 : 0;
    const int square = even > 0 || odd > 1 ? 1 : 0;
    const int outputs = has_even && has_odd ? 2 : 1;
    return even + odd + square + outputs;
}

} // namespace gr::farrow::design
