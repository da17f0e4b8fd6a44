// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/any_filter.h>
#include <gnuradio/farrow/live_rate.h>
#include <gnuradio/farrow/rate_options.h>

#include <complex>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::farrow::detail {
class converter;
}

namespace gr::farrow::kernel {

/// How far a call got, in samples of each stream.
struct progress {
    size_t consumed;
    size_t produced;
};

/// What the resampler, decimator and bandpass share. Samples are float or
/// std::complex<float>.
///
/// Output k is the signal at time k / output_rate, and does not depend on how the stream
/// is cut into calls. One thread at a time may call the members declared here.
template <class In, class Out = In>
class FARROW_API rate_changer : public live_rate
{
public:
    virtual ~rate_changer();
    rate_changer(rate_changer&&) noexcept;
    rate_changer& operator=(rate_changer&&) noexcept;

    int streams() const;

    /// Takes inputs until they run out or `capacity` outputs are written. Does not
    /// allocate. `in` and `out` hold a pointer for each stream. With `ratio_port`,
    /// `ratios` holds output_rate / input_rate for each input; without, it is null.
    progress process(const In* const* in,
                     size_t count,
                     Out* const* out,
                     size_t capacity,
                     const float* ratios = nullptr);

    /// The same for samples in the kernel's `input_format`, which `process` refuses
    /// unless it is floats. `count` is in samples, and so a pair of I and Q counts once.
    progress process_raw(const void* const* in,
                         size_t count,
                         Out* const* out,
                         size_t capacity,
                         const float* ratios = nullptr);

    /// Ends the stream and writes its tail. Once a call returns less than `capacity`, the
    /// tail is complete and the kernel is back at time zero.
    size_t flush(Out* const* out, size_t capacity);

    /// The same for a kernel of one stream.
    progress process(const In* in, size_t count, Out* out, size_t capacity);
    size_t flush(Out* out, size_t capacity);
    std::vector<Out> process(const std::vector<In>& in);
    std::vector<Out> flush();

    /// The outputs still to come if the stream ends after `count` more inputs: exact at a
    /// steady rate, and an upper bound during a ramp or with `ratio_port`.
    size_t outputs_for(size_t count);

    /// Back to time zero, without the tail.
    void reset();

    /// The same, but to the time of that input, as if the rates had always been as they
    /// are, and the signal zero until then. Returns the number of the next output. So a
    /// long signal can be converted in parts that overlap by `latency()`.
    int64_t seek(int64_t input);

protected:
    explicit rate_changer(std::unique_ptr<detail::converter> engine);

private:
    std::unique_ptr<detail::converter> d_engine;
};

} // namespace gr::farrow::kernel
