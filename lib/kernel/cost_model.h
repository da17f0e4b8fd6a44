// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "design/farrow_lowpass.h"

// Nanoseconds for complex samples on the fused back end, fitted by bench/cost_model.
// Plans hang on these numbers alone, so they are the same on every machine and back end.
namespace gr::farrow::detail::cost {

/// For each sample on its slow side.
inline double halver(int multipliers) { return 0.20 + 0.065 * multipliers; }
inline double doubler(int multipliers) { return 0.30 + 0.065 * multipliers; }

/// For each input, with `ratio` outputs to it.
inline double direct(design::farrow_size size, double ratio)
{
    // Below a ratio of 1 it takes as many vectors, with fewer outputs in each.
    const double vectors = ratio > 1 ? ratio : ratio + (1 - ratio) * 7 / 8;
    return 0.10 + 0.018 * (size.multipliers() + size.segments) +
           vectors * (0.06 + 0.035 * (size.degree + 1));
}

inline double transposed(design::farrow_size size, double ratio)
{
    return 0.05 + 0.03 * (size.degree + 1) +
           ratio * (2.0 + 0.5 * (size.degree + 1) + 0.065 * size.multipliers());
}

} // namespace gr::farrow::detail::cost
