// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <volk/volk_alloc.hh>

#include <complex>

struct fftwf_plan_s;

namespace gr::farrow::simd {

/// A complex FFT on FFTW, between its own two arrays. GNU Radio's own class throws if it
/// cannot write to the home folder, and then keeps its lock.
class fft
{
public:
    enum class direction { forward, inverse };

    /// Several transforms run at once. Their inputs are interleaved, and their outputs
    /// follow each other.
    fft(size_t size, direction way, size_t transforms = 1);
    ~fft();
    fft(const fft&) = delete;
    fft& operator=(const fft&) = delete;

    std::complex<float>* input() { return d_input.data(); }
    const std::complex<float>* output() const { return d_output.data(); }
    void run();

private:
    volk::vector<std::complex<float>> d_input;
    volk::vector<std::complex<float>> d_output;
    fftwf_plan_s* d_plan;
};

} // namespace gr::farrow::simd
