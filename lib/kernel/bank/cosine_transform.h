// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stream/ports.h"
#include "simd/fft.h"

#include <vector>

namespace gr::farrow::detail {

/// Between frames that are folded to 2M samples, and their M bands.
///
/// The cosines' symmetry folds a frame again, to w of M samples, and then y_k is the sum
/// over t of w[t] cos(pi (k + 1/2) t / M). That is Makhoul's DCT by an FFT of M bins. Two
/// frames share each FFT, as its real and imaginary parts.
class cosine_transform
{
public:
    /// \param interleaved  whether the bands share a port
    cosine_transform(size_t bands, bool synthesis, bool interleaved);

    size_t most_frames() const { return 2 * d_pairs; }

    /// The frames are `stride` floats apart.
    void analyse(const float* folded, size_t stride, size_t frames, out_ports y);
    /// Each frame has two halves of M samples, and those of odd frames swap places.
    /// `first` is the first frame's number.
    void synthesise(in_ports x, size_t frames, int64_t first, float* folded);

private:
    bool try_analysis(const float* folded, size_t stride, size_t frames, out_ports y);
    bool try_synthesis(in_ports x, size_t frames, int64_t first, float* folded);
    void unpack(const float* bins);
    void fold_again(const float* folded, float* w) const;
    size_t bin_of(size_t band) const
    {
        return band % 2 == 0 ? band / 2 : d_bands - 1 - band / 2;
    }

    size_t d_bands;
    bool d_interleaved;
    size_t d_pairs;
    simd::fft d_fft;
    std::vector<float> d_cos; // of pi t / 2M, halved
    std::vector<float> d_sin;
    std::vector<float> d_real; // w, for each frame of a pair
    std::vector<float> d_imaginary;
    std::vector<float> d_untwiddled;
};

} // namespace gr::farrow::detail
