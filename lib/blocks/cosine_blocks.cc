// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/block_of.h"
#include "kernel/bank/cosine_stream.h"

#include <gnuradio/farrow/cosine_bank.h>

namespace gr::farrow {

namespace {

template <class Block>
typename Block::sptr cosine_block(const detail::cosine_plan& plan,
                                  const stream_options& tags)
{
    detail::refuse_follow_rx_rate(tags, "a cosine bank, which counts in samples");
    return detail::make_block<Block>(
        detail::block_name(plan.synthesis ? "cosine_synthesizer" : "cosine_analyzer",
                           { 1, 1 }),
        std::make_unique<detail::cosine_stream>(
            std::make_shared<detail::cosine_plan>(plan), true),
        tags);
}

} // namespace

cosine_analyzer_ff::sptr cosine_analyzer_ff::make(int bands,
                                                  const std::optional<any_filter>& filter,
                                                  const cosine_options& options,
                                                  const stream_options& tags)
{
    return cosine_block<cosine_analyzer_ff>(
        detail::cosine_plan::of(false, bands, filter, options), tags);
}

cosine_synthesizer_ff::sptr
cosine_synthesizer_ff::make(int bands,
                            const std::optional<any_filter>& filter,
                            const cosine_options& options,
                            const stream_options& tags)
{
    return cosine_block<cosine_synthesizer_ff>(
        detail::cosine_plan::of(true, bands, filter, options), tags);
}

} // namespace gr::farrow
