// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/kernel/rate_changer.h>
#include <gnuradio/farrow/live_cosine_bank.h>

namespace gr::farrow::detail {
class cosine_stream;
}

namespace gr::farrow::kernel {

/// What the two cosine-modulated banks share. The members are as in `rate_changer`, with
/// one stream on the wide side, and on the other one for each band, or one in all for
/// `vector_port`.
class FARROW_API cosine_bank : public live_cosine_bank
{
public:
    virtual ~cosine_bank();
    cosine_bank(cosine_bank&&) noexcept;
    cosine_bank& operator=(cosine_bank&&) noexcept;

    int input_streams() const;
    int output_streams() const;

    progress
    process(const float* const* in, size_t count, float* const* out, size_t capacity);
    progress
    process_raw(const void* const* in, size_t count, float* const* out, size_t capacity);
    size_t flush(float* const* out, size_t capacity);
    size_t outputs_for(size_t count);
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
    /// \param bands    from 2 to 4096
    /// \param filter   the prototype, whose segments last 2 * bands samples of the
    ///                 wide signal. The default returns the input to -110 dB.
    /// \param options  the ports, and the ringing
    /// \throws std::invalid_argument naming the argument that is bad
    explicit cosine_analyzer_ff(int bands,
                                const std::optional<any_filter>& filter = std::nullopt,
                                const cosine_options& options = {});
};

/// Joins such bands again, and so cancels their aliases.
class FARROW_API cosine_synthesizer_ff : public cosine_bank
{
public:
    /// \param bands    from 2 to 4096
    /// \param filter   the prototype, whose segments last 2 * bands samples of the
    ///                 wide signal. The default returns the input to -110 dB.
    /// \param options  the ports, and the ringing
    /// \throws std::invalid_argument naming the argument that is bad
    explicit cosine_synthesizer_ff(int bands,
                                   const std::optional<any_filter>& filter = std::nullopt,
                                   const cosine_options& options = {});
};

} // namespace gr::farrow::kernel
