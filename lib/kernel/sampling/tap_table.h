// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "simd/loops.h"
#include "support/legendre.h"

#include <gnuradio/farrow/poly_filter.h>

namespace gr::farrow::detail {

/// A filter's taps as polynomials in mu, laid out for `simd::loops::sample`.
class tap_table
{
public:
    /// A stretch of mu, in units of 2^-32, with each tap's powers of a variable that runs
    /// from -1 to 1 over it. The oldest input's tap comes first.
    struct piece {
        double begin;
        double end;
        design::coefficient_table powers;
    };
    static constexpr double whole_range = 0x1p32;

    /// The pieces as they are; or, if there is one and those loops are quicker so, the
    /// same taps to rounding in many short pieces of degree 2. The work then does not
    /// grow with the filter's degree.
    static tap_table quickest(const std::vector<piece>& pieces, const simd::loops& loops);

    /// A filter that has so many segments in each input period.
    tap_table(const poly_filter& filter, size_t pieces);

    tap_table(tap_table&&) = default; // a copy would point into the original
    tap_table& operator=(tap_table&&) = default;

    const simd::tap_polynomials& taps() const { return d_taps; }
    /// Such as "of degree 2, in 128 pieces".
    std::string describe() const;

private:
    explicit tap_table(const std::vector<piece>& pieces);
    tap_table(const design::coefficient_table& powers, int piece_bits);
    tap_table(size_t pieces, size_t rows, size_t taps);
    /// Returns its first row.
    float* add_piece(double begin, double end);

    simd::tap_polynomials d_taps;
    volk::vector<float> d_rows;
};

} // namespace gr::farrow::detail
