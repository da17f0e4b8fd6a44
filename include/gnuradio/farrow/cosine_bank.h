// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/farrow/any_filter.h>
#include <gnuradio/farrow/live_cosine_bank.h>
#include <gnuradio/farrow/stream_options.h>

namespace gr::farrow {

/// kernel::cosine_analyzer_ff as a block, with tags, bursts and the tail.
class FARROW_API cosine_analyzer_ff : public virtual gr::block, public live_cosine_bank
{
public:
    using sptr = std::shared_ptr<cosine_analyzer_ff>;

    /// \param bands    from 2 to 4096
    /// \param filter   the prototype, whose segments last 2 * bands samples of the wide
    /// signal. The default returns the input to -110 dB. \param options  the ports, and
    /// the ringing \param tags     the tags, bursts and buffers \throws
    /// std::invalid_argument naming the argument that is bad
    static sptr make(int bands,
                     const std::optional<any_filter>& filter = std::nullopt,
                     const cosine_options& options = {},
                     const stream_options& tags = {});

protected:
    using live_cosine_bank::live_cosine_bank;
};

/// kernel::cosine_synthesizer_ff as a block, with tags, bursts and the tail.
class FARROW_API cosine_synthesizer_ff : public virtual gr::block, public live_cosine_bank
{
public:
    using sptr = std::shared_ptr<cosine_synthesizer_ff>;

    /// \param bands    from 2 to 4096
    /// \param filter   the prototype, whose segments last 2 * bands samples of the wide
    /// signal. The default returns the input to -110 dB. \param options  the ports, and
    /// the ringing \param tags     the tags, bursts and buffers \throws
    /// std::invalid_argument naming the argument that is bad
    static sptr make(int bands,
                     const std::optional<any_filter>& filter = std::nullopt,
                     const cosine_options& options = {},
                     const stream_options& tags = {});

protected:
    using live_cosine_bank::live_cosine_bank;
};

} // namespace gr::farrow
