// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/kernel/rate_changer.h>
#include <gnuradio/farrow/live_delay.h>

namespace gr::farrow::detail {
class delay_stream;
}

namespace gr::farrow::kernel {

/// y[k] = x(k - delay), for any real delay up to max_delay either way. A filter_spec's
/// edges are fractions of the sample rate. The members are as in `rate_changer`.
template <class T>
class FARROW_API fractional_delay : public live_delay
{
public:
    /// \throws std::invalid_argument naming the argument that is bad
    fractional_delay(double delay,
                     double max_delay,
                     const any_filter& filter = filter_spec(),
                     const delay_options& options = {});
    ~fractional_delay();
    fractional_delay(fractional_delay&&) noexcept;
    fractional_delay& operator=(fractional_delay&&) noexcept;

    /// If given, `delays` holds for each input the delay of the output with its number.
    /// They are clamped to max_delay, and NaN repeats the one before.
    progress process(const T* in,
                     size_t count,
                     T* out,
                     size_t capacity,
                     const float* delays = nullptr);
    progress process_raw(const void* in,
                         size_t count,
                         T* out,
                         size_t capacity,
                         const float* delays = nullptr);
    size_t flush(T* out, size_t capacity);
    std::vector<T> process(const std::vector<T>& in);
    std::vector<T> flush();
    size_t outputs_for(size_t count) const;
    void reset();

private:
    explicit fractional_delay(std::unique_ptr<detail::delay_stream> engine);

    std::unique_ptr<detail::delay_stream> d_engine;
};

using delay_cc = fractional_delay<std::complex<float>>;
using delay_ff = fractional_delay<float>;

} // namespace gr::farrow::kernel
