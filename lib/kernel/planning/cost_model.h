// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "design/spec/farrow_lowpass.h"
#include "kernel/stages/repeating_taps.h"

#include <cmath>

// Nanoseconds for complex samples on AVX2, as `bench/run cost_model` fits
// them. Plans hang on these numbers alone, so they are the same on every machine and back
// end.
namespace gr::farrow::detail::cost {

/// For each sample.
constexpr double mixer = 0.55;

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

// The tuner bank's FFT structure. Its sizes are chosen among FFTW's quick ones, so one
// curve serves.

/// A whole complex transform. Each octave costs more once it is out of the L2 cache.
inline double transform(size_t size)
{
    const auto points = static_cast<double>(size);
    const double octaves = std::log2(points);
    return 30 + points * (1 + 0.25 * std::fmax(octaves - 9, 0) +
                          0.4 * std::fmax(octaves - 14, 0));
}

/// Filling a window, and its transform.
inline double window(size_t size, size_t width)
{
    return (width == 1 ? 1.3 * transform(size / 2) : transform(size)) +
           0.15 * static_cast<double>(size * width);
}

/// One channel's share of a window.
inline double cut(size_t bins, size_t inverse_size, double outputs)
{
    return 150 + 0.35 * static_cast<double>(bins) + transform(inverse_size) +
           mixer * outputs;
}

constexpr double interpolated_output = 4;
constexpr double later_stage_output = 3;

} // namespace gr::farrow::detail::cost
