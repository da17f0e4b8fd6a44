// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <complex>
#include <cstddef>

namespace gr::farrow::detail {

/// The real part of conj(u) v.
inline float dot(float u, float v) { return u * v; }
inline float dot(std::complex<float> u, std::complex<float> v)
{
    return u.real() * v.real() + u.imag() * v.imag();
}

/// A product with no check for NaN, which would call a library.
inline std::complex<float> times(std::complex<float> u, std::complex<float> v)
{
    return { u.real() * v.real() - u.imag() * v.imag(),
             u.real() * v.imag() + u.imag() * v.real() };
}

/// The matched filter's output around a batch of symbols.
template <class T>
struct strobes {
    /// Each symbol, then the sample half way to the next. The pair before the first is
    /// there too.
    const T* samples;
    const T* slopes;    ///< at each symbol, per input sample, if the detector needs them
    const float* gains; ///< that take each symbol to unit mean power
    size_t count;

    T on(ptrdiff_t k) const { return samples[2 * k]; }
    T after(ptrdiff_t k) const { return samples[2 * k + 1]; }
};

} // namespace gr::farrow::detail
