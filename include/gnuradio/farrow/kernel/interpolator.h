// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/any_filter.h>

#include <complex>
#include <cstddef>
#include <memory>

namespace gr::farrow::kernel {

/// A signal's value, or its slope per sample, at any instant: for timing loops of your
/// own.
///
/// x[n] is the signal at time n, and it is zero outside the array. A time that is NaN
/// gives NaN. No member allocates or throws, and one thread at a time may call them.
template <class T>
class FARROW_API interpolator
{
public:
    /// \param period  the samples in a filter's unit of time: 1 to interpolate, or the
    /// samples per
    ///                symbol for a matched filter. From 1 to 1024
    /// \throws std::invalid_argument naming the argument that is bad
    explicit interpolator(const any_filter& filter = filter_spec(), double period = 1);
    ~interpolator();
    interpolator(interpolator&&) noexcept;
    interpolator& operator=(interpolator&&) noexcept;

    T value(const T* x, size_t size, double time);
    T derivative(const T* x, size_t size, double time);

    /// The same for `count` instants, several times as fast.
    void values(const T* x, size_t size, const double* times, size_t count, T* out);
    void derivatives(const T* x, size_t size, const double* times, size_t count, T* out);

    /// How far the filter reaches each way, in samples.
    double latency() const;

private:
    class engine;
    std::unique_ptr<engine> d_engine;
};

using interpolator_cc = interpolator<std::complex<float>>;
using interpolator_ff = interpolator<float>;

} // namespace gr::farrow::kernel
