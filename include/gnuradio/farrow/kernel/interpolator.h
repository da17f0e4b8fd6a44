// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/any_filter.h>

#include <complex>
#include <cstddef>
#include <memory>
#include <string>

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
    /// Makes the interpolator.
    /// \param filter a filter_spec to meet, or a poly_filter or cascade to run as given
    /// \param period the samples in a filter's unit of time, from 1 to 1024: 1 to
    ///     interpolate, or the samples per symbol for a matched filter
    /// \throws std::invalid_argument naming the argument that is bad
    explicit interpolator(const any_filter& filter = filter_spec(), double period = 1);
    /// The same on a chosen back end.
    /// \param filter a filter_spec to meet, or a poly_filter or cascade to run as given
    /// \param period the samples in a filter's unit of time, from 1 to 1024
    /// \param backend the inner loops: "auto", "volk" or "fused"
    /// \throws std::invalid_argument naming the argument that is bad
    interpolator(const any_filter& filter, double period, const std::string& backend);
    /// The same for a derivative of the signal, which `value` and `values` then give.
    /// \param filter a filter_spec to meet, or a poly_filter or cascade to run as given
    /// \param period the samples in a filter's unit of time, from 1 to 1024
    /// \param backend the inner loops: "auto", "volk" or "fused"
    /// \param order of the derivative, from 0 to 4
    /// \throws std::invalid_argument naming the argument that is bad
    interpolator(const any_filter& filter,
                 double period,
                 const std::string& backend,
                 int order);
    ~interpolator();
    /// Takes over the other's stream.
    interpolator(interpolator&&) noexcept;
    /// Takes over the other's stream.
    interpolator& operator=(interpolator&&) noexcept;

    /// The signal's value at an instant.
    /// \param x the signal
    /// \param size its length
    /// \param time the instant, in samples
    T value(const T* x, size_t size, double time);

    /// Its slope per sample at an instant.
    /// \param x the signal
    /// \param size its length
    /// \param time the instant, in samples
    T derivative(const T* x, size_t size, double time);

    /// `value` for many instants, several times as fast.
    /// \param x the signal
    /// \param size its length
    /// \param times the instants, in samples
    /// \param count how many instants
    /// \param out gets a result for each
    void values(const T* x, size_t size, const double* times, size_t count, T* out);

    /// `derivative` for many instants, several times as fast.
    /// \param x the signal
    /// \param size its length
    /// \param times the instants, in samples
    /// \param count how many instants
    /// \param out gets a result for each
    void derivatives(const T* x, size_t size, const double* times, size_t count, T* out);

    /// How far the filter reaches each way, in samples.
    double latency() const;

private:
    class engine;
    std::unique_ptr<engine> d_engine;
};

/// Complex in, complex out.
using interpolator_cc = interpolator<std::complex<float>>;
/// Real in, real out.
using interpolator_ff = interpolator<float>;

} // namespace gr::farrow::kernel
