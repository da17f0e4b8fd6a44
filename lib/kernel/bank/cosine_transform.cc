// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/bank/cosine_transform.h"

#include "support/pi.h"

#include <algorithm>
#include <cstring>

namespace gr::farrow::detail {

cosine_transform::cosine_transform(size_t bands, bool synthesis, bool interleaved)
    : d_bands(bands), d_interleaved(interleaved), d_pairs(bands <= 64 ? 16 : 8),
      d_fft(bands,
            synthesis ? simd::fft::direction::forward : simd::fft::direction::inverse,
            d_pairs,
            synthesis ? simd::fft::order::inputs_interleaved
                      : simd::fft::order::outputs_interleaved),
      d_real(bands + 1), d_imaginary(bands + 1), d_untwiddled(2 * bands)
{
    for (size_t t = 0; t < bands; ++t) {
        const auto twiddle =
            std::polar(0.5, pi * static_cast<double>(t) / static_cast<double>(2 * bands));
        d_cos.push_back(static_cast<float>(twiddle.real()));
        d_sin.push_back(static_cast<float>(twiddle.imag()));
    }
}

/// A NaN in one frame of a pair spoils the other, so such frames go again alone.
void cosine_transform::analyse(const float* folded,
                               size_t stride,
                               size_t frames,
                               out_ports y)
{
    for (size_t f = try_analysis(folded, stride, frames, y) ? frames : 0; f < frames;
         ++f) {
        try_analysis(folded + f * stride, stride, 1,
                     y.after(f * (d_interleaved ? d_bands : 1)));
    }
}

void cosine_transform::synthesise(in_ports x, size_t frames, int64_t first, float* folded)
{
    for (size_t f = try_synthesis(x, frames, first, folded) ? frames : 0; f < frames;
         ++f) {
        try_synthesis(x.after(f * (d_interleaved ? d_bands : 1)), 1,
                      first + static_cast<int64_t>(f), folded + 2 * f * d_bands);
    }
}

void cosine_transform::fold_again(const float* folded, float* w) const
{
    const size_t m = d_bands;
    w[0] = 2 * (folded[2 * m - 1] - folded[m - 1]); // the twiddles halve it
    for (size_t t = 1; t < m; ++t) {
        w[t] =
            folded[2 * m - 1 - t] - folded[m - 1 - t] - folded[t - 1] - folded[m + t - 1];
    }
}

bool cosine_transform::try_analysis(const float* folded,
                                    size_t stride,
                                    size_t frames,
                                    out_ports y)
{
    const size_t m = d_bands;
    const float* a = d_real.data();
    const float* b = d_imaginary.data();
    for (size_t f = 0; f < frames; f += 2) {
        fold_again(folded + f * stride, d_real.data());
        f + 1 < frames ? fold_again(folded + (f + 1) * stride, d_imaginary.data())
                       : std::fill(d_imaginary.begin(), d_imaginary.end(), 0.0F);
        // (w[t] - j w[M - t]) times the twiddle, where w = a + jb.
        auto* to = reinterpret_cast<float*>(d_fft.input() + f / 2 * m);
        for (size_t t = 0; t < m; ++t) {
            const float real = a[t] + b[m - t];
            const float imaginary = b[t] - a[m - t];
            to[2 * t] = real * d_cos[t] - imaginary * d_sin[t];
            to[2 * t + 1] = real * d_sin[t] + imaginary * d_cos[t];
        }
    }
    d_fft.run();
    // Each bin now has its frames side by side.
    const auto* bins = reinterpret_cast<const float*>(d_fft.output());
    for (size_t k = 0; k < m; ++k) {
        const float* from = bins + 2 * d_pairs * bin_of(k);
        for (size_t f = 0; d_interleaved && f < frames; ++f) {
            y[0][f * m + k] = from[f];
        }
        if (!d_interleaved) {
            std::copy_n(from, frames, y[k]);
        }
    }
    return frames == 1 ||
           std::all_of(bins, bins + frames, [](float v) { return std::isfinite(v); });
}

bool cosine_transform::try_synthesis(in_ports x,
                                     size_t frames,
                                     int64_t first,
                                     float* folded)
{
    const size_t m = d_bands;
    for (size_t k = 0; k < m; ++k) {
        auto* to = reinterpret_cast<float*>(d_fft.input() + d_pairs * bin_of(k));
        for (size_t f = 0; d_interleaved && f < frames; ++f) {
            to[f] = x[0][f * m + k];
        }
        if (!d_interleaved) {
            std::copy_n(x[k], frames, to);
        }
        std::fill_n(to + frames, frames % 2, 0.0F);
    }
    d_fft.run();
    bool finite = true;
    for (size_t f = 0; f < frames; ++f) {
        const auto* bins = reinterpret_cast<const float*>(d_fft.output() + f / 2 * m);
        if (f % 2 == 0) {
            unpack(bins);
        }
        const float* c = f % 2 == 0 ? d_real.data() : d_imaginary.data();
        const size_t swap = (first + static_cast<int64_t>(f)) % 2 == 0 ? 0 : m;
        float* early = folded + 2 * f * m + swap;
        float* late = folded + 2 * f * m + m - swap;
        for (size_t r = 0; r < m; ++r) {
            const float down = c[m - 1 - r];
            const float up = c[r + 1];
            early[r] = -down - up;
            late[r] = down - up;
        }
        finite = finite && std::isfinite(c[0]);
    }
    return finite || frames == 1;
}

/// Bin t over the twiddle, plus bin M - t times it. The loops are apart so that the
/// compiler puts each on vectors.
void cosine_transform::unpack(const float* bins)
{
    const size_t m = d_bands;
    float* real = d_untwiddled.data();
    float* imaginary = real + m;
    for (size_t t = 0; t < m; ++t) {
        const float x = bins[2 * t];
        const float y = bins[2 * t + 1];
        const float cos = d_cos[t];
        const float sin = d_sin[t];
        real[t] = x * cos + y * sin;
        imaginary[t] = y * cos - x * sin;
    }
    d_real[0] = bins[0];
    d_imaginary[0] = bins[1];
    for (size_t t = 1; t < m; ++t) {
        d_real[t] = real[t] - imaginary[m - t];
    }
    for (size_t t = 1; t < m; ++t) {
        d_imaginary[t] = imaginary[t] + real[m - t];
    }
}

} // namespace gr::farrow::detail
