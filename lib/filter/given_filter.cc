// SPDX-License-Identifier: GPL-3.0-or-later
#include "filter/given_filter.h"

#include "support/legendre.h"

namespace gr::farrow::design {

namespace {

/// Of `b` with `a`, whose taps are `spacing` apart.
std::vector<double>
convolution(const std::vector<double>& a, size_t spacing, const std::vector<double>& b)
{
    std::vector<double> result((a.size() - 1) * spacing + b.size());
    for (size_t i = 0; i < a.size(); ++i) {
        for (size_t j = 0; j < b.size(); ++j) {
            result[i * spacing + j] += a[i] * b[j];
        }
    }
    return result;
}

} // namespace

std::vector<double> combined_taps(const std::vector<fir_stage>& stages)
{
    std::vector<double> taps{ 1 };
    for (const auto& stage : stages) {
        taps = convolution(taps, stage.factor, stage.taps);
    }
    return taps;
}

poly_filter unstretched(const poly_filter& filter)
{
    const int parts = filter.stretch();
    coefficient_table result(filter.degree() + 1,
                             std::vector<double>(filter.segments() * parts));
    for (int part = 0; part < parts; ++part) {
        const auto piece =
            substituted(filter.coefficients(), (2.0 * part + 1) / parts - 1, 1.0 / parts);
        for (size_t m = 0; m < piece.size(); ++m) {
            for (size_t j = 0; j < piece[m].size(); ++j) {
                result[m][j * parts + part] = piece[m][j] / parts;
            }
        }
    }
    return poly_filter(std::move(result));
}

poly_filter flattened(const cascade& filter)
{
    const auto taps = combined_taps(filter.stages());
    auto rows = unstretched(filter.filter()).coefficients();
    for (auto& row : rows) {
        row = convolution(taps, 1, row);
    }
    return poly_filter(std::move(rows));
}

} // namespace gr::farrow::design
