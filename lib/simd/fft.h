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

    /// Several transforms run at once. On the side that is not interleaved, they follow
    /// each other.
    enum class order { inputs_interleaved, outputs_interleaved };
    fft(size_t size,
        direction way,
        size_t transforms = 1,
        order layout = order::inputs_interleaved);
    ~fft();
    fft(const fft&) = delete;
    fft& operator=(const fft&) = delete;

    std::complex<float>* input() { return d_input.data(); }
    /// Padded.
    const std::complex<float>* output() const { return d_output.data(); }
    void run();
    /// The same on an input of the caller's, which is aligned as a volk::vector is.
    void run_on(const float* input);

private:
    volk::vector<std::complex<float>> d_input;
    volk::vector<std::complex<float>> d_output;
    bool d_from_real;
    fftwf_plan_s* d_plan;
};

} // namespace gr::farrow::simd
