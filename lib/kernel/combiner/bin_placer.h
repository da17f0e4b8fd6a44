// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/combiner/combiner_plan.h"
#include "kernel/tuners/bin_tuner.h"

namespace gr::farrow::detail {

/// What all the carriers of a combiner use, one after another.
class placer_tools : public bin_tools
{
public:
    explicit placer_tools(const combiner_plan& plan);

    /// What takes a cut's inputs onto its grid.
    struct spreader {
        sampler filter;
        std::vector<double> equaliser; ///< 1 over its response, at the bins from 0 up
    };

    spreader& spreader_for(const fft_layout& stage, const fft_layout::cut& cut);

    volk::vector<float> mixed;

private:
    double d_db;
    simd::back_end d_back_end;
    std::map<const fft_layout::cut*, spreader> d_spreaders;
};

/// One carrier of an overlap-add stage: the transpose of a `bin_tuner`. A window of N
/// outputs starts at s. With the centre at bin m + d, the gains W, and input n at s +
/// u_n:
///
///     Y[m + i] += W(i - d) R / N * sum over n of x[n] exp(j (phase(s) + 2 pi (d - i) u_n
///     / N))
///
/// where R is outputs per input. An FFT gives that sum. Inputs that do not lie on its
/// grid are first spread onto it by a Farrow filter.
class bin_placer
{
public:
    bin_placer(const fft_layout& stage,
               const fft_layout::cut& cut,
               const carrier_shape& shape,
               int depth,
               placer_tools& tools);

    /// Inputs that follow each other.
    struct run {
        size_t count;
        fixed time;      ///< of the first, in the stage's outputs
        phase_word turn; ///< on top of the carrier's phase
        bool goes_on;    ///< from the run before, with the same turn
    };

    /// Has room for the inputs of so many seconds, beside a window's.
    void reserve(double seconds);

    /// Returns where the caller is to write them.
    float* add(const run& next);

    void restart();

    /// Adds the inputs before the time `end` to the bins of the window that starts at
    /// `start`. Returns whether there were any.
    bool place(int64_t start,
               int64_t end,
               const phase_track& track,
               std::complex<float>* bins);

private:
    void tune(const fixed& cycles);
    void set_delay(double delay);
    void mix(const float* x, phase_word phase, size_t count, float* y);
    void lay_on_grid(const float* x, phase_word phase, double time, size_t count);
    void spread(const float* x, phase_word phase, double time, size_t count);
    void add_to(std::complex<float>* bins);
    void add_in_pairs(const std::complex<float>* weighted, std::complex<float>* bins);

    const fft_layout& d_stage;
    const carrier_shape& d_shape;
    placer_tools& d_tools;
    size_t d_size; // of the grid
    simd::fft& d_forward;
    fixed d_ratio;
    double d_scale;                     // grid points for each output
    placer_tools::spreader* d_spreader; // null on the grid
    int64_t d_side;                     // the bins on each side that may have a gain
    oscillator d_oscillator;

    std::optional<fixed::wide> d_cycles; // as tuned
    int64_t d_middle = 0;                // m
    double d_detuning = 0;               // d / N
    double d_delay = 0;                  // of the inputs from the grid, in its steps
    volk::vector<std::complex<float>> d_undelayed;
    volk::vector<std::complex<float>> d_gains;
    volk::vector<std::complex<float>> d_shares; // for a real output

    std::vector<float> d_inputs;
    size_t d_begin = 0; // of those that wait, in floats
    size_t d_end = 0;
    queue<run> d_runs;
};

} // namespace gr::farrow::detail
