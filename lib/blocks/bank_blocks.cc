// SPDX-License-Identifier: GPL-3.0-or-later
// The channelizer and synthesizer blocks.
#include "blocks/block_of.h"
#include "kernel/bank/bank_stream.h"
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
    return detail::make_block<Block>(
        detail::block_name(job.synthesis ? "synthesizer" : "channelizer",
                           { job.input_width, 2 }),
        std::make_unique<bank_stream>(job, true), tags);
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
