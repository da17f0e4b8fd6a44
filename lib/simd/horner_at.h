// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "simd/loops.h"
#include "support/unroll.h"

namespace gr::farrow::simd {

/// `Planes` is 0 for however many there are.
template <class Sample, size_t Planes>
void horner_on(branch_planes<const float> v, const place* at, size_t count, Sample* y)
{
    const size_t planes = Planes > 0 ? Planes : v.count;
    for (size_t k = 0; k < count; ++k) {
        const auto branch = [&](size_t m) {
            return reinterpret_cast<const Sample*>(v[m])[at[k] >> 32];
        };
        const float s = centred_mu(static_cast<position>(at[k]) << 32);
        Sample sum = branch(planes - 1);
        FARROW_UNROLL(8)
        for (size_t m = planes - 1; m > 0; --m) {
            sum = sum * s + branch(m - 1);
        }
        y[k] = sum;
    }
}

/// `loops::horner` at listed places, with no vectors.
template <class Sample, size_t Planes = 8>
void horner_at(branch_planes<const float> v, const place* at, size_t count, float* y)
{
    if constexpr (Planes > 0) {
        if (v.count != Planes) {
            return horner_at<Sample, Planes - 1>(v, at, count, y);
        }
    }
    horner_on<Sample, Planes>(v, at, count, reinterpret_cast<Sample*>(y));
}

} // namespace gr::farrow::simd
