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
    /// The inputs that it took.
    size_t consumed;
    /// The outputs that it wrote.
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
    /// Takes over the other's stream.
    rate_changer(rate_changer&&) noexcept;
    /// Takes over the other's stream.
    rate_changer& operator=(rate_changer&&) noexcept;

    /// The signals that share the time base.
    int streams() const;

    /// Takes inputs until they run out or `capacity` outputs are written. It does not
    /// allocate.
    /// \param in an array for each input stream
    /// \param count the samples in each input
    /// \param out an array for each output stream
    /// \param capacity the samples that each output has room for
    /// \param ratios with `ratio_port`, output_rate / input_rate for each input; without,
    ///     null
    progress process(const In* const* in,
                     size_t count,
                     Out* const* out,
                     size_t capacity,
                     const float* ratios = nullptr);

    /// The same for samples in the kernel's `input_format`, which `process` refuses
    /// unless it is floats. A pair of I and Q counts as one sample.
    /// \param in an array for each input stream
    /// \param count the samples in each input
    /// \param out an array for each output stream
    /// \param capacity the samples that each output has room for
    /// \param ratios with `ratio_port`, output_rate / input_rate for each input; without,
    ///     null
    progress process_raw(const void* const* in,
                         size_t count,
                         Out* const* out,
                         size_t capacity,
                         const float* ratios = nullptr);

    /// Ends the stream and writes its tail. Once a call returns less than `capacity`, the
    /// tail is complete and the kernel is back at time zero.
    /// \param out an array for each output stream
    /// \param capacity the samples that each output has room for
    size_t flush(Out* const* out, size_t capacity);

    /// `process_raw` for a kernel with an `output_format`, which the others refuse.
    /// \param in an array for each input stream
    /// \param count the samples in each input
    /// \param out an array for each output stream
    /// \param capacity the samples that each output has room for
    /// \param ratios as for `process`
    progress process_to_raw(const void* const* in,
                            size_t count,
                            void* const* out,
                            size_t capacity,
                            const float* ratios = nullptr);

    /// `flush` for such a kernel.
    /// \param out an array for each output stream
    /// \param capacity the samples that each output has room for
    size_t flush_raw(void* const* out, size_t capacity);

    /// Once, a warning that the output was clipped. The block logs this itself.
    std::optional<std::string> take_clipping_warning();

    /// `process` for a kernel of one stream.
    /// \param in the next samples
    /// \param count how many samples come in
    /// \param out where the outputs go
    /// \param capacity how many outputs there is room for
    progress process(const In* in, size_t count, Out* out, size_t capacity);

    /// `flush` for a kernel of one stream.
    /// \param out where the outputs go
    /// \param capacity how many outputs there is room for
    size_t flush(Out* out, size_t capacity);

    /// Takes all of `in`, and returns the outputs that it completes. This allocates.
    /// \param in the next samples
    std::vector<Out> process(const std::vector<In>& in);
    /// Returns the tail, and goes back to time zero.
    std::vector<Out> flush();

    /// The outputs that are still to come, if the stream ends after some more inputs. It
    /// is exact at a steady rate, and an upper bound during a ramp or with `ratio_port`.
    /// \param count those further inputs
    size_t outputs_for(size_t count);

    /// Goes back to time zero, without the tail.
    void reset();

    /// Starts afresh at the time of some input, as if the rates had always been as they
    /// are, and the signal zero until then. Returns the number of the next output. So a
    /// long signal can be converted in parts that overlap by `overlap()`.
    /// \param input the number of the next input, which may be negative
    int64_t seek(int64_t input);
    /// The inputs that a part of a signal needs from each of its neighbours.
    size_t overlap() const;

protected:
    explicit rate_changer(std::unique_ptr<detail::converter> engine);

private:
    std::unique_ptr<detail::converter> d_engine;
};

} // namespace gr::farrow::kernel
