// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/kernel/filter_bank.h>
#include <gnuradio/farrow/live_cosine_bank.h>

namespace gr::farrow::kernel {

/// What the two cosine-modulated banks share.
using cosine_bank = filter_bank<float, float, live_cosine_bank>;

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
