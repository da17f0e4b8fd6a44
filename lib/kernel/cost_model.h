// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "design/farrow_lowpass.h"

// Nanoseconds for complex samples on the fused back end, as `bench/run cost_model` fits
// them. Plans hang on these numbers alone, so they are the same on every machine and back
// end.
namespace gr::farrow::detail::cost {

/// For each sample on its slow side.
inline double halver(int multipliers) { return 0.91 + 0.0454 * multipliers; }
inline double doubler(int multipliers) { return 0.991 + 0.0507 * multipliers; }

/// For each input, with `ratio` outputs to it.
inline double direct(design::farrow_size size, double ratio)
{
    // Below a ratio of 1 it takes as many vectors, with fewer outputs in each.
    const double vectors = ratio > 1 ? ratio : ratio + (1 - ratio) * 7 / 8;
    return 0.83 + 0.0261 * size.multipliers() + 0.0364 * size.segments +
           vectors * (0.0294 + 0.111 * (size.degree + 1));
}

inline double transposed(design::farrow_size size, double ratio)
{
    const int branches = size.degree + 1;
    return 0.355 + 0.0252 * branches +
           ratio * (4.13 + 1.51 * branches + 0.0397 * size.multipliers());
}

} // namespace gr::farrow::detail::cost
