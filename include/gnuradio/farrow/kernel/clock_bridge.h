// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/any_filter.h>
#include <gnuradio/farrow/live_bridge.h>

#include <complex>
#include <cstddef>

namespace gr::farrow::kernel {

/// Resamples from one clock to another that is not tied to it, such as a radio's and a
/// sound card's, at a steady delay.
///
/// One thread may push while another pulls, and neither waits for the other. Times are in
/// seconds, on any one clock that never goes back.
template <class T>
class FARROW_API clock_bridge : public live_bridge
{
public:
    /// Makes the kernel.
    /// \param input_rate the input's nominal rate, in Hz
    /// \param output_rate the output's nominal rate, in Hz
    /// \param latency the delay to hold, from 0.001 to 10 s. It must cover a lump of
    ///     samples on each side
    /// \param filter a filter_spec to meet, or a poly_filter or cascade to run as given
    /// \param options the streams, their format, and which side has a clock
    /// \throws std::invalid_argument naming the argument that is bad
    clock_bridge(double input_rate,
                 double output_rate,
                 double latency = 0.1,
                 const any_filter& filter = filter_spec(),
                 const bridge_options& options = {});
    /// Takes over the other's stream.
    clock_bridge(clock_bridge&&) noexcept = default;
    /// Takes over the other's stream.
    clock_bridge& operator=(clock_bridge&&) noexcept = default;

    /// Takes samples that have just come. It does not allocate.
    /// \param in an array for each input stream
    /// \param count the samples in each input
    /// \param time when the last of them came
    void push(const T* const* in, size_t count, double time);

    /// The same for samples in the kernel's `input_format`.
    /// \param in an array for each input stream
    /// \param count the samples in each input
    /// \param time when the last of them came
    void push_raw(const void* const* in, size_t count, double time);

    /// Always writes `count` samples, which are silence where it has no input. It does
    /// not allocate.
    /// \param out an array for each output stream
    /// \param count the samples wanted for each stream
    /// \param time when the first of them is wanted
    void pull(T* const* out, size_t count, double time);

    /// The same for a kernel of one stream.
    /// \param in the next samples
    /// \param count how many samples come in
    /// \param time when the last of them came
    void push(const T* in, size_t count, double time);

    /// The same for a kernel of one stream.
    /// \param out where the outputs go
    /// \param count the samples wanted
    /// \param time when the first of them is wanted
    void pull(T* out, size_t count, double time);

    /// For the thread that pushes: how many of these samples to push now. It is all of
    /// them, unless the source has no clock and the bridge is full.
    /// \param count the samples that are at hand
    size_t accepts(size_t count);

    /// For the thread that pulls: why the output is breaking up, if that is for a
    /// setting and has not been said.
    std::optional<std::string> take_warning();
};

/// Complex in, complex out.
using clock_bridge_cc = clock_bridge<std::complex<float>>;
/// Real in, real out.
using clock_bridge_ff = clock_bridge<float>;

} // namespace gr::farrow::kernel
