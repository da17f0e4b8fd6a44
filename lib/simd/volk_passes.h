// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "simd/loops.h"

#include <volk/volk.h>

// What the loops on VOLK share. It has no multiply-add, and a call costs as much as 150
// floats of work. So short filters run as passes across time, and long ones as dot
// products.
namespace gr::farrow::simd {

constexpr size_t pass_floats = 1024; // all of a loop's arrays then stay in L1

/// Rounds up to whole vectors, which spares padded arrays VOLK's scalar tail.
inline unsigned whole_vectors(size_t floats)
{
    return static_cast<unsigned>((floats + 15) / 16 * 16);
}

/// sum = gain * x if `first`, and otherwise sum += gain * x.
inline void
accumulate(float* sum, const float* x, float gain, unsigned n, bool first, float* scratch)
{
    volk_32f_s32f_multiply_32f(first ? sum : scratch, x, gain, n);
    if (!first) {
        volk_32f_x2_add_32f(sum, sum, scratch, n);
    }
}

/// VOLK's dot products work in blocks of this many taps, and are slow on what is left.
constexpr size_t dot_block = 16;

template <class Sample>
constexpr const char* dot_kernel =
    std::is_same_v<Sample, float> ? "volk_32f_x2_dot_prod_32f"
                                  : "volk_32fc_32f_dot_prod_32fc";

/// The taps are aligned. Before VOLK 3.1 the complex product faults if they are not,
/// though it takes samples at any address.
inline void dot_product(const float* x, const float* taps, size_t length, float& sum)
{
    volk_32f_x2_dot_prod_32f(&sum, x, taps, length);
}
inline void
dot_product(const float* x, const float* taps, size_t length, std::complex<float>& sum)
{
    volk_32fc_32f_dot_prod_32fc(&sum, reinterpret_cast<const std::complex<float>*>(x),
                                taps, length);
}

} // namespace gr::farrow::simd
