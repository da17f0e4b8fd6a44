// SPDX-License-Identifier: GPL-3.0-or-later
// The channelizer and synthesizer blocks.
#include "blocks/block_of.h"
#include "kernel/combiner/burst_synthesizer.h"
#include "support/arguments.h"

#include <gnuradio/farrow/filter_bank.h>

namespace gr::farrow {

namespace {

using detail::bank_job;
using detail::bank_stream;

template <class Block>
typename Block::sptr bank_block(const bank_job& job, const stream_options& tags)
{
    detail::refuse_follow_rx_rate(tags, "a filter bank, whose rates are fixed");
    const auto control = std::make_shared<detail::bank_control>(job);
    const auto name = detail::block_name(job.synthesis ? "synthesizer" : "channelizer",
                                         { job.input_width, 2 });
    if constexpr (std::is_same_v<Block, synthesizer_cc>) {
        if (job.input_samples().streams > 1 &&
            (tags.burst_tags || !tags.length_tag_key.empty())) {
            return gnuradio::make_block_sptr<detail::merge_block_of<Block>>(
                name, control, std::make_unique<detail::burst_synthesizer>(control),
                tags);
        }
    }
    return detail::make_block<Block>(name, control, bank_stream::make(control, true),
                                     tags);
}

} // namespace

template <class In>
typename channelizer<In>::sptr channelizer<In>::make(double input_rate,
                                                     double channel_spacing,
                                                     double output_rate,
                                                     const std::vector<int>& channels,
                                                     const any_filter& filter,
                                                     const bank_options& options,
                                                     const stream_options& tags)
{
    const size_t width = detail::widths::of<In, In>().in;
    return bank_block<channelizer>({ false,
                                     width,
                                     { input_rate, output_rate },
                                     channel_spacing,
                                     channels,
                                     filter,
                                     options },
                                   tags);
}

synthesizer_cc::sptr synthesizer_cc::make(double input_rate,
                                          double channel_spacing,
                                          double output_rate,
                                          const std::vector<int>& channels,
                                          const any_filter& filter,
                                          const bank_options& options,
                                          const stream_options& tags)
{
    return bank_block<synthesizer_cc>({ true,
                                        2,
                                        { input_rate, output_rate },
                                        channel_spacing,
                                        channels,
                                        filter,
                                        options },
                                      tags);
}

template class channelizer<float>;
template class channelizer<gr_complex>;

} // namespace gr::farrow
