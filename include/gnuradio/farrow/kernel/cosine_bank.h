// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/kernel/rate_changer.h>
#include <gnuradio/farrow/live_cosine_bank.h>

namespace gr::farrow::detail {
class cosine_stream;
}

namespace gr::farrow::kernel {

/// What the two cosine-modulated banks share. The wide side has one stream. The other has
/// one for each band, or one in all for `vector_port`.
class FARROW_API cosine_bank : public live_cosine_bank
{
public:
    virtual ~cosine_bank();
    /// Takes over the other's stream.
    cosine_bank(cosine_bank&&) noexcept;
    /// Takes over the other's stream.
    cosine_bank& operator=(cosine_bank&&) noexcept;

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
    progress
    process(const float* const* in, size_t count, float* const* out, size_t capacity);

    /// The same for samples in the kernel's `input_format`, which `process` refuses
    /// unless it is floats. A pair of I and Q counts as one sample.
    /// \param in an array for each input stream
    /// \param count the samples in each input
    /// \param out an array for each output stream
    /// \param capacity the samples that each output has room for
    progress
    process_raw(const void* const* in, size_t count, float* const* out, size_t capacity);

    /// Ends the stream and writes its tail. Once a call returns less than `capacity`, the
    /// tail is complete and the kernel is back at time zero.
    /// \param out an array for each output stream
    /// \param capacity the samples that each output has room for
    size_t flush(float* const* out, size_t capacity);

    /// The outputs that are still to come, if the stream ends after some more inputs.
    /// \param count those further inputs
    size_t outputs_for(size_t count);
    /// Goes back to time zero, without the tail.
    void reset();

protected:
    explicit cosine_bank(std::unique_ptr<detail::cosine_stream> engine);

private:
    std::unique_ptr<detail::cosine_stream> d_engine;
    std::vector<const void*> d_in;
};

/// Splits a real signal into equal bands from 0 Hz to half its rate, each at 1 / bands of
/// that rate.
class FARROW_API cosine_analyzer_ff : public cosine_bank
{
public:
    /// Makes the kernel.
    /// \param bands how many, from 2 to 4096. Band k runs from k to k + 1 times the wide
    ///     rate / (2 * bands)
    /// \param filter the prototype, whose segments last 2 * bands samples of the wide
    ///     signal. With none, analysis then synthesis return the input to -110 dB
    /// \param options the ports, the ringing and the format
    /// \throws std::invalid_argument naming the argument that is bad
    explicit cosine_analyzer_ff(int bands,
                                const std::optional<any_filter>& filter = std::nullopt,
                                const cosine_options& options = {});
};

/// Joins the bands of a cosine_analyzer_ff again, and so cancels their aliases.
class FARROW_API cosine_synthesizer_ff : public cosine_bank
{
public:
    /// Makes the kernel.
    /// \param bands how many, from 2 to 4096. Band k runs from k to k + 1 times the wide
    ///     rate / (2 * bands)
    /// \param filter the prototype, whose segments last 2 * bands samples of the wide
    ///     signal. With none, analysis then synthesis return the input to -110 dB
    /// \param options the ports, the ringing and the format
    /// \throws std::invalid_argument naming the argument that is bad
    explicit cosine_synthesizer_ff(int bands,
                                   const std::optional<any_filter>& filter = std::nullopt,
                                   const cosine_options& options = {});
};

} // namespace gr::farrow::kernel
