// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "design/farrow_lowpass.h"

// Nanoseconds for complex samples on AVX2, as `bench/run cost_model` fits
// them. Plans hang on these numbers alone, so they are the same on every machine and back
// end.
namespace gr::farrow::detail::cost {

/// For each sample on its slow side.
inline double halver(int multipliers) { return 1.38 + 0.135 * multipliers; }
inline double doubler(int multipliers) { return 2.24 + 0.139 * multipliers; }

/// For each input, with `ratio` outputs to it.
inline double direct(design::farrow_size size, double ratio)
{
    // Below a ratio of 1 it takes as many vectors, with fewer outputs in each.
    const double vectors = ratio > 1 ? ratio : ratio + (1 - ratio) * 3 / 4;
    return 0.895 + 0.0514 * size.multipliers() + 0.105 * size.segments +
           vectors * (0.245 + 0.22 * (size.degree + 1));
}

inline double transposed(design::farrow_size size, double ratio)
{
    const int branches = size.degree + 1;
    return 0.24 + 0.0528 * branches +
           ratio * (3.93 + 1.73 * branches + 0.128 * size.multipliers());
}

} // namespace gr::farrow::detail::cost
