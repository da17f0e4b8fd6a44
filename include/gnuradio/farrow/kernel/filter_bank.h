// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/kernel/rate_changer.h>
#include <gnuradio/farrow/live_bank.h>

namespace gr::farrow::detail {
class bank_stream;
}

namespace gr::farrow::kernel {

/// What `channelizer` and `synthesizer_cc` share. The members are as in `rate_changer`,
/// with one stream on the wide side, and on the other one for each channel, or one in all
/// for `vector_port`.
template <class In>
class FARROW_API filter_bank : public live_bank
{
public:
    virtual ~filter_bank();
    filter_bank(filter_bank&&) noexcept;
    filter_bank& operator=(filter_bank&&) noexcept;

    int input_streams() const;
    int output_streams() const;

    progress process(const In* const* in,
                     size_t count,
                     std::complex<float>* const* out,
                     size_t capacity);
    progress process_raw(const void* const* in,
                         size_t count,
                         std::complex<float>* const* out,
                         size_t capacity);
    size_t flush(std::complex<float>* const* out, size_t capacity);
    size_t outputs_for(size_t count);
    void reset();

protected:
    explicit filter_bank(std::unique_ptr<detail::bank_stream> engine);

private:
    std::unique_ptr<detail::bank_stream> d_engine;
    std::vector<const void*> d_in;
    std::vector<float*> d_out;
};

/// Takes the listed channels out of a wide signal, each at 0 Hz and at any rate. A
/// segment of a filter that is given lasts 1 / channel_spacing.
template <class In>
class FARROW_API channelizer : public filter_bank<In>
{
public:
    /// \throws std::invalid_argument naming the argument that is bad
    channelizer(double input_rate,
                double channel_spacing,
                double output_rate,
                const std::vector<int>& channels,
                const any_filter& filter = filter_spec(),
                const bank_options& options = {});
};

using channelizer_cc = channelizer<std::complex<float>>;
using channelizer_fc = channelizer<float>;

/// The channelizer's dual: puts signals on the listed channels of a wide one.
class FARROW_API synthesizer_cc : public filter_bank<std::complex<float>>
{
public:
    /// \param input_rate  of one channel
    /// \throws std::invalid_argument naming the argument that is bad
    synthesizer_cc(double input_rate,
                   double channel_spacing,
                   double output_rate,
                   const std::vector<int>& channels,
                   const any_filter& filter = filter_spec(),
                   const bank_options& options = {});
};

} // namespace gr::farrow::kernel
