// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "simd/volk_passes.h"
#include "simd/volk_steps.h"

#include <utility>

namespace gr::farrow::simd {

/// A filter at single instants, on VOLK: Horner's rule on its taps, then a dot product.
/// See loops.h.
template <class Sample>
class volk_sample
{
public:
    void run(const tap_polynomials& taps, const instant* at, size_t count, Sample* y)
    {
        for (size_t done = 0; done < count; done += batch) {
            const size_t some = std::min(batch, count - done);
            for (size_t first = 0; first < taps.taps; first += longest) {
                const size_t length = std::min(longest, taps.taps - first);
                taps.rows == 2   ? make_taps<2>(taps, first, length, at + done, some)
                : taps.rows == 3 ? make_taps<3>(taps, first, length, at + done, some)
                                 : make_taps<0>(taps, first, length, at + done, some);
                sum(first, length, at + done, some,
                    first == 0 ? y + done : d_parts.data());
                for (size_t k = 0; first > 0 && k < some; ++k) {
                    y[done + k] += d_parts[k];
                }
            }
        }
    }

private:
    static constexpr size_t width = sizeof(Sample) / sizeof(float);
    static constexpr size_t longest = 128; // taps at once
    // Each step takes several instants, since a wide load stalls on narrower stores that
    // have only just been made.
    static constexpr size_t batch = 32;
    static constexpr size_t stride = longest + dot_block;

    /// Four at a time, which the compiler makes into vectors. `Rows` is 0 for however
    /// many there are.
    template <size_t Rows>
    void make_taps(const tap_polynomials& taps,
                   size_t first,
                   size_t length,
                   const instant* at,
                   size_t count)
    {
        const size_t rows = Rows > 0 ? Rows : taps.rows;
        const size_t pitch = taps.stride;
        float* to = d_taps.data();
        for (size_t k = 0; k < count; ++k, to += stride) {
            const auto& piece = taps.piece_at(at[k].mu);
            const float s = piece.variable(at[k].mu);
            const float* table = piece.rows + first;
            for (size_t j = 0; j < length; j += 4) {
                std::array<float, 4> four;
                std::copy_n(table + (rows - 1) * pitch + j, 4, four.begin());
                for (size_t m = rows - 1; m-- > 0;) {
                    for (size_t i = 0; i < 4; ++i) {
                        four[i] = four[i] * s + table[m * pitch + j + i];
                    }
                }
                std::copy_n(four.begin(), 4, to + j);
            }
        }
    }

    /// VOLK is slow on part of a block, so the taps are filled up with zeros. A sum that
    /// is then not finite may have met a NaN past its window, and is worked out again.
    void sum(size_t first, size_t length, const instant* at, size_t count, Sample* y)
    {
        const size_t filled = (length + dot_block - 1) / dot_block * dot_block;
        if (std::exchange(d_length, length) > length) {
            for (size_t k = 0; k < batch; ++k) {
                std::fill(&d_taps[k * stride + length], &d_taps[k * stride + longest],
                          0.0F);
            }
        }
        for (size_t k = 0; k < count; ++k) {
            dot_product(at[k].window + first * width, &d_taps[k * stride], filled, y[k]);
        }
        if (filled > length &&
            !surely_finite(reinterpret_cast<float*>(y), count * width)) {
            for (size_t k = 0; k < count; ++k) {
                std::array<float, stride * width> window{};
                std::copy_n(at[k].window + first * width, length * width, window.begin());
                dot_product(window.data(), &d_taps[k * stride], filled, y[k]);
            }
        }
    }

    size_t d_length = 0; // of the last taps, after which there are zeros
    volk::vector<float> d_taps = volk::vector<float>(batch * stride);
    std::array<Sample, batch> d_parts{};
};

} // namespace gr::farrow::simd
