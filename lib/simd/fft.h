// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <volk/volk_alloc.hh>

#include <complex>

struct fftwf_plan_s;

namespace gr::farrow::simd {

/// An FFT on FFTW, between its own two arrays. GNU Radio's own class throws if it
/// cannot write to the home folder, and then keeps its lock.
class fft
{
public:
    /// FFTW would take many seconds to time its ways of doing a longer one.
    static constexpr size_t longest_measured = 1 << 18;

    /// `from_real` takes one real signal, and gives the bins from 0 to size / 2.
    enum class direction { forward, inverse, from_real };

    /// `at_once` times nothing, and so may be used while a block runs.
    enum class planning { as_set, at_once };

    /// Several transforms run at once. On the side that is not interleaved, they follow
    /// each other.
    enum class order { inputs_interleaved, outputs_interleaved };
    fft(size_t size,
        direction way,
        size_t transforms = 1,
        order layout = order::inputs_interleaved,
        planning effort = planning::as_set);
    ~fft();
    fft(const fft&) = delete;
    fft& operator=(const fft&) = delete;

    std::complex<float>* input() { return d_input.data(); }
    /// Padded.
    const std::complex<float>* output() const { return d_output.data(); }
    void run();
    /// The same on an input of the caller's, which is aligned as a volk::vector is.
    void run_on(const float* input);
    /// A complex one into such an output.
    void run_into(float* output);

private:
    volk::vector<std::complex<float>> d_input;
    volk::vector<std::complex<float>> d_output;
    bool d_from_real;
    fftwf_plan_s* d_plan;
};

/// A transform down each column of a complex matrix, from one array of the caller's to
/// another. It is planned at once.
class column_fft
{
public:
    /// From one row to the next, in samples.
    struct pitches {
        size_t in;
        size_t out;
    };

    column_fft(size_t rows, size_t columns, pitches apart, fft::direction way);
    ~column_fft();
    column_fft(const column_fft&) = delete;
    column_fft& operator=(const column_fft&) = delete;

    /// Both are aligned as a volk::vector is.
    void run(const float* x, float* y) const;

private:
    fftwf_plan_s* d_plan;
};

} // namespace gr::farrow::simd
