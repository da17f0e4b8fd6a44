// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/tuners/fft_layout.h"
#include "simd/fft.h"

namespace gr::farrow::detail {

/// The bins of a stage's window. Its transform is made when a channel first asks for one.
class window_bins
{
public:
    using complex = std::complex<float>;

    /// \param forward  of `transform_size` and `transform_direction`
    /// \param samples  aligned, and read only in `from`
    window_bins(const fft_layout& stage, simd::fft& forward, const float* samples);

    static size_t transform_size(const fft_layout& stage);
    static simd::fft::direction transform_direction(const fft_layout& stage);

    /// The samples have changed.
    void forget() { d_transformed = false; }

    /// `count` bins from any number on, where they are or else in `spare`.
    const complex* from(int64_t first, size_t count, complex* spare);

private:
    void untangle(size_t first, size_t count, complex* bins) const;
    complex bin_at(size_t bin) const;

    const fft_layout& d_stage;
    simd::fft& d_forward;
    const float* d_samples;
    volk::vector<complex> d_weights; // for a window in pairs
    bool d_transformed = false;
};

} // namespace gr::farrow::detail
