// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "design/spec/farrow_lowpass.h"
#include "kernel/stages/repeating_taps.h"

// Nanoseconds for complex samples on AVX2, as `bench/run cost_model` fits
// them. Plans hang on these numbers alone, so they are the same on every machine and back
// end.
namespace gr::farrow::detail::cost {

/// For each sample on its slow side.
inline double down_by_2(int multipliers) { return 1.38 + 0.135 * multipliers; }
inline double up_by_2(int multipliers) { return 2.24 + 0.139 * multipliers; }

/// For each input, with `ratio` outputs to it.
inline double direct(design::farrow_size size, double ratio)
{
    // Below a ratio of 1 it takes as many vectors, with fewer outputs in each.
    const double vectors = ratio > 1 ? ratio : ratio + (1 - ratio) * 3 / 4;
    return 0.895 + 0.0514 * size.multipliers() + 0.105 * size.segments +
           vectors * (0.245 + 0.22 * (size.degree + 1));
}

/// The same where mu repeats: the fixed costs of `direct`, an FIR stage's for each tap,
/// and taking the phases apart and together.
inline double repeating(design::farrow_size size, small_ratio ratio)
{
    const auto phases = [](size_t count) {
        return count == 1 ? 0 : count == 2 ? 0.4 : 0.8;
    };
    return 0.895 + phases(ratio.inputs) +
           ratio.value() * (0.068 * size.segments + phases(ratio.outputs));
}

inline double transposed(design::farrow_size size, double ratio)
{
    const int branches = size.degree + 1;
    return 0.24 + 0.0528 * branches +
           ratio * (3.93 + 1.73 * branches + 0.128 * size.multipliers());
}

} // namespace gr::farrow::detail::cost
