// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sampling/tap_table.h"

#include <array>
#include <cmath>

namespace gr::farrow::detail {

namespace {

using design::coefficient_table;

constexpr size_t short_rows = 3;

size_t stride_for(size_t taps, size_t pieces)
{
    // Whole cache lines, unless the zeros would crowd the cache.
    const size_t unit = pieces > 8 ? 8 : 16;
    return (taps + unit - 1) / unit * unit;
}

size_t most_rows(const std::vector<tap_table::piece>& pieces)
{
    size_t rows = 0;
    for (const auto& one : pieces) {
        rows = std::max(rows, one.powers.size());
    }
    return rows;
}

/// The sum over the taps of a derivative's size, at one value of the variable.
double total_size(const coefficient_table& powers, size_t order, double s)
{
    double total = 0;
    for (size_t j = 0; j < powers[0].size(); ++j) {
        double value = 0;
        for (size_t m = powers.size(); m-- > order;) {
            double factor = 1;
            for (size_t i = 0; i < order; ++i) {
                factor *= static_cast<double>(m - i);
            }
            value = value * s + factor * powers[m][j];
        }
        total += std::abs(value);
    }
    return total;
}

void taps_at(const coefficient_table& powers, double s, std::vector<double>& taps)
{
    taps = powers.back();
    for (size_t m = powers.size() - 1; m-- > 0;) {
        std::transform(taps.begin(), taps.end(), powers[m].begin(), taps.begin(),
                       [s](double tap, double term) { return tap * s + term; });
    }
}

/// A parabola through a piece's three Chebyshev points is off by the third derivative
/// times w^3 / 24 at most, for a half width w. For any signal, all the taps' errors
/// together must stay within a float's rounding of the largest output.
int bits_of_pieces(const coefficient_table& powers)
{
    double bend = 0;
    double gain = 0;
    for (int i = -8; i <= 8; ++i) {
        bend = std::max(bend, total_size(powers, 3, i / 8.0));
        gain = std::max(gain, total_size(powers, 0, i / 8.0));
    }
    const double pieces = std::cbrt(bend / 24 / (0x1p-24 * gain));
    return pieces > 2 ? static_cast<int>(std::ceil(std::log2(pieces))) : 1;
}

} // namespace

tap_table::tap_table(size_t pieces, size_t rows, size_t taps)
    : d_taps{ {}, taps, rows, stride_for(taps, pieces) },
      d_rows(pieces * rows * d_taps.stride + simd::padding)
{
}

float* tap_table::add_piece(double begin, double end)
{
    float* rows = &d_rows[d_taps.pieces.size() * d_taps.rows * d_taps.stride];
    d_taps.pieces.push_back({ static_cast<uint32_t>(begin),
                              static_cast<uint32_t>((begin + end) / 2),
                              static_cast<float>(2 / (end - begin)), rows });
    return rows;
}

tap_table::tap_table(const std::vector<piece>& pieces)
    : tap_table(pieces.size(), most_rows(pieces), pieces[0].powers[0].size())
{
    for (const auto& [begin, end, powers] : pieces) {
        float* rows = add_piece(begin, end);
        for (size_t m = 0; m < powers.size(); ++m) {
            std::copy(powers[m].begin(), powers[m].end(), rows + m * d_taps.stride);
        }
    }
}

tap_table tap_table::quickest(const std::vector<piece>& pieces, const simd::loops& loops)
{
    const coefficient_table& powers = pieces.front().powers;
    const size_t most = loops.most_table_bytes(powers.size());
    const size_t bytes =
        short_rows * stride_for(powers[0].size(), SIZE_MAX) * sizeof(float);
    if (pieces.size() == 1 && powers.size() > short_rows + 1 && 2 * bytes <= most) {
        if (const int bits = bits_of_pieces(powers); bytes << bits <= most) {
            return { powers, bits };
        }
    }
    return tap_table(pieces);
}

tap_table::tap_table(const coefficient_table& powers, int piece_bits)
    : tap_table(size_t{ 1 } << piece_bits, short_rows, powers[0].size())
{
    d_taps.even = true;
    const size_t pieces = size_t{ 1 } << piece_bits;
    const size_t stride = d_taps.stride;
    const double node = std::sqrt(0.75);
    const double half = 1 / static_cast<double>(pieces);
    std::array<std::vector<double>, short_rows> at_node;
    for (size_t p = 0; p < pieces; ++p) {
        const double begin = static_cast<double>(p) * half;
        float* rows = add_piece(begin * whole_range, (begin + half) * whole_range);
        for (size_t i = 0; i < short_rows; ++i) {
            const double within = (static_cast<double>(i) - 1) * node;
            taps_at(powers, 2 * begin - 1 + (1 + within) * half, at_node[i]);
        }
        for (size_t j = 0; j < d_taps.taps; ++j) {
            const double middle = at_node[1][j];
            const double before = at_node[0][j] - middle;
            const double after = at_node[2][j] - middle;
            rows[j] = static_cast<float>(middle);
            rows[stride + j] = static_cast<float>((after - before) * (0.5 / node));
            rows[2 * stride + j] =
                static_cast<float>((after + before) * (0.5 / node / node));
        }
    }
}

tap_table::tap_table(const poly_filter& filter, size_t pieces)
    : tap_table(pieces, filter.coefficients().size(), filter.segments() / pieces)
{
    d_taps.even = true;
    const double length = whole_range / static_cast<double>(pieces);
    for (size_t p = 0; p < pieces; ++p) {
        const double begin = static_cast<double>(p) * length;
        float* row = add_piece(begin, begin + length);
        for (const auto& power : filter.coefficients()) {
            for (size_t j = 0; j < d_taps.taps; ++j) {
                row[d_taps.taps - 1 - j] = static_cast<float>(power[j * pieces + p]);
            }
            row += d_taps.stride;
        }
    }
}

std::string tap_table::describe() const
{
    return "of degree " + std::to_string(d_taps.rows - 1) +
           (d_taps.even ? ", in " + std::to_string(d_taps.pieces.size()) + " pieces"
                        : "");
}

} // namespace gr::farrow::detail
