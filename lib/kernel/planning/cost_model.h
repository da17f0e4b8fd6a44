// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "design/spec/farrow_lowpass.h"
#include "kernel/stages/plan.h"
#include "simd/convolver.h"

#include <cmath>

// Nanoseconds for complex samples on AVX2, as `bench/run cost_model` fits
// them. Plans hang on these numbers alone, so they are the same on every machine and back
// end. `in_lanes` and `table` are from `bench/run loops`, scaled to the others.
namespace gr::farrow::detail::cost {

/// For each sample.
constexpr double mixer = 0.3;

/// For each sample on its slow side.
inline double down_by_2(int multipliers) { return 0.256 + 0.0796 * multipliers; }
inline double up_by_2(int multipliers) { return 0.528 + 0.0849 * multipliers; }

/// Any FIR stage, for each sample on its slow side.
inline double fir(int multipliers, stage_plan::factors change)
{
    // Phases are split by vectors only if there are two.
    return change.up == 2     ? up_by_2(multipliers)
           : change.down == 2 ? down_by_2(multipliers)
                              : down_by_2(multipliers) + 0.35 * (change.down - 1);
}

/// For each input, with `ratio` outputs to it.
inline double direct(design::farrow_size size, double ratio)
{
    // Below a ratio of 1 it takes as many vectors, with fewer outputs in each.
    const double vectors = ratio > 1 ? ratio : ratio + (1 - ratio) * 3 / 4;
    return 0.236 + 0.0255 * size.multipliers() + 0.0467 * size.segments +
           vectors * (0.186 + 0.0777 * (size.degree + 1));
}

/// The same with an output in each lane, up to a ratio of 1.
inline double in_lanes(design::farrow_size size)
{
    return 0.25 + 0.0205 * (size.multipliers() + 2 * size.segments);
}

/// The same from a table of short segments. Infinite if it would crowd the L2 cache, or
/// has so many taps that two stages are as quick.
inline double table(int taps, int pieces, double ratio)
{
    const int slots = (taps + 7) / 8 * 8;
    const double bytes = 8.0 * slots * pieces;
    return slots > static_cast<int>(simd::planar_loops::most_table_taps) || bytes > 128e3
               ? HUGE_VAL
               : 0.25 + ratio * (0.28 + 0.093 * slots) * (bytes > 32e3 ? 1.15 : 1);
}

/// A whole chain as repeating taps, for each input. Infinite if they would not fit the L2
/// cache.
inline double repeating(chain_period period, double length)
{
    const auto outputs = static_cast<double>(period.outputs);
    const double band = length + 3 / period.ratio() + 1;
    // A call of 4096 holds few long periods, so there the taps are shared less.
    const double unshared = std::fmax(outputs, static_cast<double>(period.inputs)) / 4096;
    return outputs * band > 1e5
               ? HUGE_VAL
               : 0.0989 + period.ratio() * (0.144 + band * (0.0375 + 0.0146 * unshared));
}

inline double transposed(design::farrow_size size, double ratio)
{
    const int branches = size.degree + 1;
    return 0.0644 + 0.033 * branches +
           ratio * (1.28 + 0.311 * branches + 0.0744 * size.multipliers());
}

// FFT structures. Their sizes are chosen among FFTW's quick ones, so one
// curve serves.

/// A whole complex transform. Each octave costs more once it is out of the L2 cache.
inline double transform(size_t size)
{
    const auto points = static_cast<double>(size);
    const double octaves = std::log2(points);
    size_t odd = size;
    while (odd % 2 == 0) {
        odd /= 2;
    }
    // A short transform is slower unless two of FFTW's kernels make it up, and the
    // longest have no measured plan.
    const double awkward = size < 2048 && odd > 5               ? 1.4
                           : size > simd::fft::longest_measured ? 1.6
                                                                : 1;
    return 18 + points * awkward *
                    (0.5 + 0.15 * std::fmax(octaves - 9, 0) +
                     0.24 * std::fmax(octaves - 14, 0));
}

/// One window of an FIR filter by FFT.
inline double convolution(simd::convolver::shape window)
{
    // FFTW guesses at its plans, which takes a little longer.
    const auto rows = static_cast<double>(window.rows);
    const double along_rows =
        1.15 * rows *
        (transform(window.columns * window.down) + transform(window.columns * window.up));
    const double each = 0.3 + (rows > 1 ? 0.3 + 0.06 * std::log2(rows) : 0);
    return along_rows + each * static_cast<double>(window.inputs() + window.outputs());
}

/// Filling a window, and its transform. Real samples go in pairs, as complex ones.
inline double window(size_t size, size_t width)
{
    return transform(size * width / 2) + 0.09 * static_cast<double>(size * width);
}

/// A real window's bins then need untangling: all by FFTW, or one by one as channels ask.
inline double untangle_all(size_t size) { return 0.25 * static_cast<double>(size); }
inline double untangle(double bins) { return 0.9 * bins; }

/// One channel's share of a window.
inline double cut(size_t bins, size_t inverse_size, double outputs)
{
    return 160 + 0.21 * static_cast<double>(bins) + transform(inverse_size) +
           mixer * outputs;
}

constexpr double interpolated_output = 2.4;
constexpr double later_stage_output = 1.8;

} // namespace gr::farrow::detail::cost
