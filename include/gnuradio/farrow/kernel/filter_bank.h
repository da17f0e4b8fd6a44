// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/kernel/rate_changer.h>
#include <gnuradio/farrow/live_bank.h>

namespace gr::farrow::detail {
class array_driver;
}

namespace gr::farrow::kernel {

/// What the channelizer, the synthesizer and the cosine-modulated banks share. The wide
/// side has one stream. The other has one for each channel, or one in all for
/// `vector_port`.
template <class In, class Out = std::complex<float>, class Live = live_bank>
class FARROW_API filter_bank : public Live
{
public:
    virtual ~filter_bank();
    /// Takes over the other's stream.
    filter_bank(filter_bank&&) noexcept;
    /// Takes over the other's stream.
    filter_bank& operator=(filter_bank&&) noexcept;

    /// How many arrays `process` takes.
    int input_streams() const;
    /// How many arrays it writes.
    int output_streams() const;

    /// Takes inputs until they run out or `capacity` outputs are written. It does not
    /// allocate.
    /// \param in an array for each input stream
    /// \param count the samples in each input
    /// \param out an array for each output stream
    /// \param capacity the samples that each output has room for
    progress process(const In* const* in, size_t count, Out* const* out, size_t capacity);

    /// The same for samples in the kernel's `input_format`, which `process` refuses
    /// unless it is floats. A pair of I and Q counts as one sample.
    /// \param in an array for each input stream
    /// \param count the samples in each input
    /// \param out an array for each output stream
    /// \param capacity the samples that each output has room for
    progress
    process_raw(const void* const* in, size_t count, Out* const* out, size_t capacity);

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
    progress process_to_raw(const void* const* in,
                            size_t count,
                            void* const* out,
                            size_t capacity);

    /// `flush` for such a kernel.
    /// \param out an array for each output stream
    /// \param capacity the samples that each output has room for
    size_t flush_raw(void* const* out, size_t capacity);

    /// Once, a warning that the output was clipped. The block logs this itself.
    std::optional<std::string> take_clipping_warning();

    /// The outputs that are still to come, if the stream ends after some more inputs.
    /// \param count those further inputs
    size_t outputs_for(size_t count);
    /// Goes back to time zero, without the tail.
    void reset();

protected:
    template <class Control>
    explicit filter_bank(const std::shared_ptr<Control>& control);

private:
    std::unique_ptr<detail::array_driver> d_engine;
};

/// Takes the listed channels out of a wide signal, each to 0 Hz and at any rate.
template <class In>
class FARROW_API channelizer : public filter_bank<In>
{
public:
    /// Makes the kernel.
    /// \param input_rate the wide signal's sample rate
    /// \param channel_spacing the distance between neighbouring channels. The wide rate
    ///     is from 2 to 65536 times this
    /// \param output_rate the sample rate of each channel
    /// \param channels signed numbers, one for each stream. Channel c is centred on c *
    ///     channel_spacing + grid_offset
    /// \param filter a filter_spec to meet, with edges as fractions of the lower of the
    ///     spacing and the channels' rate, or a filter whose segments last 1 /
    ///     channel_spacing
    /// \param options the settings that most uses leave alone
    /// \throws std::invalid_argument naming the argument that is bad
    channelizer(double input_rate,
                double channel_spacing,
                double output_rate,
                const std::vector<int>& channels,
                const any_filter& filter = filter_spec(),
                const bank_options& options = {});
};

/// Complex in, complex out.
using channelizer_cc = channelizer<std::complex<float>>;
/// Real in, complex out.
using channelizer_fc = channelizer<float>;

/// The channelizer's reverse: puts signals on the listed channels of a wide one.
class FARROW_API synthesizer_cc : public filter_bank<std::complex<float>>
{
public:
    /// Makes the kernel.
    /// \param input_rate the sample rate of each channel
    /// \param channel_spacing the distance between neighbouring channels. The wide rate
    ///     is from 2 to 65536 times this
    /// \param output_rate the wide signal's sample rate
    /// \param channels signed numbers, one for each stream. Channel c is centred on c *
    ///     channel_spacing + grid_offset
    /// \param filter a filter_spec to meet, with edges as fractions of the lower of the
    ///     spacing and the channels' rate, or a filter whose segments last 1 /
    ///     channel_spacing
    /// \param options the settings that most uses leave alone
    /// \throws std::invalid_argument naming the argument that is bad
    synthesizer_cc(double input_rate,
                   double channel_spacing,
                   double output_rate,
                   const std::vector<int>& channels,
                   const any_filter& filter = filter_spec(),
                   const bank_options& options = {});
};

} // namespace gr::farrow::kernel
