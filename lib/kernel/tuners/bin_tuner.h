// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/mixing/mixer_loops.h"
#include "kernel/time/timeline.h"
#include "kernel/tuners/bin_filters.h"
#include "kernel/tuners/fft_layout.h"
#include "kernel/tuners/tuner_set.h"
#include "kernel/tuners/window_bins.h"

#include <map>

namespace gr::farrow::detail {

/// What all the channels of a bank use, one after another.
class bin_tools
{
public:
    /// \param output_ns  the least that the bank takes for each output
    bin_tools(double db, const simd::back_end& chosen, double output_ns);

    /// A stage runs while the one before is still reading its own transforms, so each
    /// `depth` has its own.
    simd::fft& transform(size_t size, simd::fft::direction way, int depth);
    /// 1 over the pulse's response, at the bins of an inverse FFT from 0 up.
    const std::vector<double>& equaliser(size_t inverse_size);
    /// Call it between windows.
    void make_room(size_t bins);

    simd::fft::planning planning = simd::fft::planning::as_set; ///< of new transforms
    const skirt edge;
    const bessel_pulse pulse;
    const mixer_loops loops;
    sampler interpolator;
    std::vector<simd::instant> instants;
    volk::vector<float> values;
    volk::vector<std::complex<float>> gathered;
    volk::vector<float> folded;

private:
    std::map<std::tuple<size_t, simd::fft::direction, int>, simd::fft> d_transforms;
    std::map<size_t, std::vector<double>> d_equalisers;
};

/// A frequency in cycles a sample, as the nearest bin and the bins left over.
inline std::pair<int64_t, double> nearest_bin(const fixed& cycles, size_t size)
{
    const fixed place = fixed{ 0, cycles.fraction } * static_cast<int64_t>(size);
    const int64_t bin = (place + fixed::of(0.5)).whole;
    return { bin, (place - fixed{ bin }).value() };
}

/// One channel of an overlap-save stage. A window of N inputs starts at s and has the
/// bins X. With the centre at bin m + d, the gains W, and t = s + u:
///
///     y(t) = exp(-j (phase(s) + 2 pi d u / N)) * sum over i of X[m + i] W(i - d) exp(j 2
///     pi i u / N) / N
///
/// An inverse FFT gives the sum at evenly spaced u, and a Farrow filter between those.
class bin_tuner
{
public:
    bin_tuner(const fft_layout& stage,
              const fft_layout::cut& cut,
              int depth,
              tuner_ends ends,
              bin_tools& tools);

    /// The first output at or after the time of that input.
    int64_t output_from(int64_t input) const { return (d_pace.ratio * input).ceil(); }
    /// Makes the outputs of the window that starts at that input. Other routes may share
    /// the carrier, so the caller has it forget them.
    void run(int64_t start, window_bins& window);

private:
    void tune(const fixed& cycles);
    void invert(window_bins& window);
    const float* samples_from(double time, size_t count);

    const fft_layout& d_stage;
    const fft_layout::cut& d_cut;
    tuner_ends d_ends;
    bin_tools& d_tools;
    simd::fft& d_inverse;
    const std::vector<double>* d_equaliser; // null on the grid
    slope d_pace;
    double d_period;
    size_t d_side;  // the bins on each side that may have a gain
    size_t d_taken; // below the middle one, and from it up: whole vectors, which VOLK is
                    // far quicker on
    oscillator d_oscillator;

    fixed::wide d_cycles = 0;    // as tuned
    int64_t d_middle = 0;        // m
    double d_detuning = 0;       // d / N
    phase_word d_step = 0;       // of the mixer
    volk::vector<float> d_gains; // each twice, for the two floats of a bin
};

} // namespace gr::farrow::detail
