// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/farrow/any_filter.h>
#include <gnuradio/farrow/live_cosine_bank.h>
#include <gnuradio/farrow/stream_options.h>

namespace gr::farrow {

/// Splits a real signal into equal bands from 0 Hz to half its rate, each at 1 / bands of
/// that rate. As a block, it carries tags and bursts through, and sends its tail.
class FARROW_API cosine_analyzer_ff : public virtual gr::block, public live_cosine_bank
{
public:
    /// The pointer that a flowgraph holds.
    using sptr = std::shared_ptr<cosine_analyzer_ff>;

    /// Makes the block.
    /// \param bands how many, from 2 to 4096. Band k runs from k to k + 1 times the wide
    ///     rate / (2 * bands)
    /// \param filter the prototype, whose segments last 2 * bands samples of the wide
    ///     signal. With none, analysis then synthesis return the input to -110 dB
    /// \param options the ports, the ringing and the format
    /// \param tags how it treats tags, bursts and buffers
    /// \throws std::invalid_argument naming the argument that is bad
    static sptr make(int bands,
                     const std::optional<any_filter>& filter = std::nullopt,
                     const cosine_options& options = {},
                     const stream_options& tags = {});

protected:
    using live_cosine_bank::live_cosine_bank;
};

/// Joins the bands of a cosine_analyzer_ff again, and so cancels their aliases. As a
/// block, it carries tags and bursts through, and sends its tail.
class FARROW_API cosine_synthesizer_ff : public virtual gr::block, public live_cosine_bank
{
public:
    /// The pointer that a flowgraph holds.
    using sptr = std::shared_ptr<cosine_synthesizer_ff>;

    /// Makes the block.
    /// \param bands how many, from 2 to 4096. Band k runs from k to k + 1 times the wide
    ///     rate / (2 * bands)
    /// \param filter the prototype, whose segments last 2 * bands samples of the wide
    ///     signal. With none, analysis then synthesis return the input to -110 dB
    /// \param options the ports, the ringing and the format
    /// \param tags how it treats tags, bursts and buffers
    /// \throws std::invalid_argument naming the argument that is bad
    static sptr make(int bands,
                     const std::optional<any_filter>& filter = std::nullopt,
                     const cosine_options& options = {},
                     const stream_options& tags = {});

protected:
    using live_cosine_bank::live_cosine_bank;
};

} // namespace gr::farrow
