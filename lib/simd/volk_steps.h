// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <volk/volk.h>

#include <cmath>
#include <complex>
#include <cstddef>

// Steps that every back end leaves to VOLK, since loops of our own are hardly quicker.
namespace gr::farrow::simd {

/// even[i] = x[2i] and odd[i] = x[2i + 1]. That parts I from Q too.
inline void split_floats(const float* x, size_t pairs, float* even, float* odd)
{
    volk_32fc_deinterleave_32f_x2(even, odd,
                                  reinterpret_cast<const std::complex<float>*>(x), pairs);
}
constexpr const char* splits_floats = "volk (volk_32fc_deinterleave_32f_x2)";

/// The reverse.
inline void merge_floats(const float* even, const float* odd, size_t pairs, float* y)
{
    volk_32f_x2_interleave_32fc(reinterpret_cast<std::complex<float>*>(y), even, odd,
                                pairs);
}
constexpr const char* merges_floats = "volk (volk_32f_x2_interleave_32fc)";

/// x is padded, and a few floats of the padding are scaled too.
inline void scale_floats(float* x, float gain, size_t floats)
{
    volk_32f_s32f_multiply_32f(x, x, gain, (floats + 7) / 8 * 8);
}
constexpr const char* scales_floats = "volk (volk_32f_s32f_multiply_32f)";

/// False if any float is NaN or infinite, and perhaps if two are over 10^18. One half
/// times the other is the quickest of VOLK's sums, which any such float spoils.
inline bool surely_finite(const float* x, size_t floats)
{
    constexpr size_t block = 32; // VOLK takes what is left over one float at a time
    float sum = 0;
    if (floats < 2 * block) {
        for (size_t i = 0; i < floats; ++i) {
            sum += x[i];
        }
        return std::isfinite(sum);
    }
    const size_t half = (floats + 2 * block - 1) / (2 * block) * block;
    volk_32f_x2_dot_prod_32f(&sum, x, x + floats - half, half);
    return std::isfinite(sum);
}
constexpr const char* checks_floats = "volk (volk_32f_x2_dot_prod_32f)";

} // namespace gr::farrow::simd
