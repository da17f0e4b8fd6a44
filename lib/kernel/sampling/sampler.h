// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/sampling/tap_table.h"
#include "simd/back_ends.h"

#include <gnuradio/farrow/any_filter.h>

#include <volk/volk_alloc.hh>

#include <functional>
#include <memory>

namespace gr::farrow::detail {

/// A time in input samples, with 64 fraction bits.
using sample_time = int128;

inline sample_time time_at(int64_t sample)
{
    return sample_time{ sample } * (sample_time{ 1 } << 64);
}
inline int64_t floor_of(sample_time time) { return static_cast<int64_t>(time >> 64); }
/// For up to 2^31 samples either way, with 32 fraction bits.
inline sample_time span_of(double samples)
{
    return sample_time{ static_cast<int64_t>(samples * 0x1p32) } *
           (sample_time{ 1 } << 32);
}
inline double samples_in(sample_time time)
{
    const auto fraction = static_cast<int64_t>(static_cast<uint64_t>(time) >> 1);
    return static_cast<double>(floor_of(time)) + static_cast<double>(fraction) * 0x1p-63;
}

/// An impulse response, with times in input samples.
struct pulse_shape {
    std::function<double(double)> h;
    double length;   ///< it is zero outside +-length / 2
    double segment;  ///< it is smooth between joints this far apart
    double accuracy; ///< how closely to run it, as a share of its peak

    /// A filter exactly as the defining sum has it, with T this many inputs times its
    /// stretch. Or its derivative of that order, for each input.
    static pulse_shape of(const any_filter& filter, double period, int derivative = 0);
};

/// A filter that is evaluated only where it is asked for:
///
///     y(t) = sum over n of x[n] h(t - n)
///
/// With t + length / 2 = i + mu, the window ends at input i, and each tap is a polynomial
/// in mu. The derivative's taps are the derivatives of those.
class sampler
{
public:
    sampler(const pulse_shape& shape, size_t width, const simd::back_end& chosen);

    size_t width() const { return d_width; }
    size_t taps() const { return d_taps; }
    double reach() const { return d_reach; }
    /// Added to t, its floor is the window's first input.
    sample_time to_window() const { return d_to_window; }
    static uint32_t mu_of(sample_time window)
    {
        return static_cast<uint32_t>(window >> 32);
    }

    void values(const simd::instant* at, size_t count, float* y)
    {
        d_loops->sample(d_values.taps(), at, count, y);
    }
    /// The same for windows that start `step` inputs apart, from that place in x on. `at`
    /// is room for as many instants.
    void values_every(const float* x,
                      double first,
                      double step,
                      size_t count,
                      simd::instant* at,
                      float* y);

    /// How many of these windows, from the first on, `values_along` would be quick on.
    size_t along(const simd::place* at, size_t count) const;
    /// The values of those. x is the first one's window, and `at` is padded.
    void values_along(const float* x, const simd::place* at, size_t count, float* y);
    /// For each input sample.
    void slopes(const simd::instant* at, size_t count, float* y)
    {
        d_loops->sample(d_slopes.taps(), at, count, y);
    }
    /// The values at `count` instants one input apart, which share their taps. y is
    /// padded.
    void values_from(simd::instant first, size_t count, float* y);

    std::string describe() const;

private:
    sampler(const pulse_shape& shape,
            const std::vector<tap_table::piece>& pieces,
            size_t width,
            const simd::back_end& chosen);

    simd::planes<const float> planes_of(const float* x, size_t inputs);

    size_t d_width;
    size_t d_taps;
    double d_reach;
    sample_time d_to_window;
    std::unique_ptr<simd::loops> d_loops;
    tap_table d_values;
    tap_table d_slopes;
    simd::branch_bank d_lanes;   // empty unless the lane loops take the filter
    volk::vector<float> d_parts; // I and Q, for those
    simd::branch_bank d_steady;
    int64_t d_steady_mu = -1;
};

} // namespace gr::farrow::detail
