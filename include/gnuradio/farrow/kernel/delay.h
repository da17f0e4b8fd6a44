// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/kernel/rate_changer.h>
#include <gnuradio/farrow/live_delay.h>

namespace gr::farrow::detail {
class array_driver;
}

namespace gr::farrow::kernel {

/// Delays a signal by any real number of samples, of either sign: y[k] = x(k - delay).
template <class T>
class FARROW_API fractional_delay : public live_delay
{
public:
    /// Makes the kernel.
    /// \param delay in samples, from -max_delay to max_delay
    /// \param max_delay how far the delay may go either way, up to 1e7. It costs memory,
    ///     and no latency
    /// \param filter a filter_spec to meet, with edges as fractions of the sample rate,
    ///     or a filter to run as given, with segments of one sample
    /// \param options the settings that most uses leave alone
    /// \throws std::invalid_argument naming the argument that is bad
    fractional_delay(double delay,
                     double max_delay,
                     const any_filter& filter = filter_spec(),
                     const delay_options& options = {});
    ~fractional_delay();
    /// Takes over the other's stream.
    fractional_delay(fractional_delay&&) noexcept;
    /// Takes over the other's stream.
    fractional_delay& operator=(fractional_delay&&) noexcept;

    /// Takes inputs until they run out or `capacity` outputs are written. It does not
    /// allocate.
    /// \param in the next samples
    /// \param count how many samples come in
    /// \param out where the outputs go
    /// \param capacity how many outputs there is room for
    /// \param delays null, or for each input the delay of the output with its number.
    ///     They are clamped to max_delay, and NaN repeats the one before
    progress process(const T* in,
                     size_t count,
                     T* out,
                     size_t capacity,
                     const float* delays = nullptr);

    /// The same for samples in the kernel's `input_format`, which `process` refuses
    /// unless it is floats. A pair of I and Q counts as one sample.
    /// \param in the next samples
    /// \param count how many samples come in
    /// \param out where the outputs go
    /// \param capacity how many outputs there is room for
    /// \param delays null, or for each input the delay of the output with its number.
    ///     They are clamped to max_delay, and NaN repeats the one before
    progress process_raw(const void* in,
                         size_t count,
                         T* out,
                         size_t capacity,
                         const float* delays = nullptr);

    /// Ends the stream and writes its tail. Once a call returns less than `capacity`, the
    /// tail is complete and the kernel is back at time zero.
    /// \param out where the outputs go
    /// \param capacity how many outputs there is room for
    size_t flush(T* out, size_t capacity);

    /// The signals that share the delay.
    int streams() const;

    /// `process_raw` for any number of streams, and with delays in double precision. A
    /// float holds a delay of 300,000 samples only to 0.03.
    /// \param in an array for each stream
    /// \param count the samples in each input
    /// \param out an array for each stream
    /// \param capacity the samples that each output has room for
    /// \param delays as for `process`
    progress process_streams(const void* const* in,
                             size_t count,
                             T* const* out,
                             size_t capacity,
                             const double* delays = nullptr);

    /// `flush` for any number of streams.
    /// \param out an array for each stream
    /// \param capacity the samples that each output has room for
    size_t flush_streams(T* const* out, size_t capacity);

    /// Takes all of `in`, and returns the outputs that it completes. This allocates.
    /// \param in the next samples
    std::vector<T> process(const std::vector<T>& in);
    /// Returns the tail, and goes back to time zero.
    std::vector<T> flush();

    /// The outputs that are still to come, if the stream ends after some more inputs.
    /// \param count those further inputs
    size_t outputs_for(size_t count) const;
    /// Goes back to time zero, without the tail.
    void reset();

private:
    explicit fractional_delay(const std::shared_ptr<detail::delay_control>& control);

    std::unique_ptr<detail::array_driver> d_engine;
};

/// Complex in, complex out.
using delay_cc = fractional_delay<std::complex<float>>;
/// Real in, real out.
using delay_ff = fractional_delay<float>;

} // namespace gr::farrow::kernel
