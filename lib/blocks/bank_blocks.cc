// SPDX-License-Identifier: GPL-3.0-or-later
// The channelizer and synthesizer blocks.
#include "blocks/stream_block.h"
#include "kernel/bank/bank_stream.h"
#include "support/arguments.h"

#include <gnuradio/farrow/filter_bank.h>
#include <gnuradio/io_signature.h>

namespace gr::farrow {

namespace {

using detail::bank_job;
using detail::bank_stream;

gr::io_signature::sptr signature(detail::format samples)
{
    const auto ports = static_cast<int>(samples.streams);
    return gr::io_signature::make(ports, ports,
                                  static_cast<int>(samples.width * sizeof(float)));
}

template <class Block>
class bank_block final : public Block, public detail::stream_block
{
public:
    bank_block(const std::string& name,
               std::unique_ptr<bank_stream> engine,
               const stream_options& tags,
               routing routes)
        : gr::block(name,
                    signature(engine->input_format()),
                    signature(engine->output_format())),
          Block(engine->control()), stream_block(std::move(engine), tags, routes)
    {
    }
};

template <class Block>
typename Block::sptr
make_block(const std::string& name, const bank_job& job, const stream_options& tags)
{
    if (tags.follow_rx_rate) {
        reject("follow_rx_rate", "true", "false in a filter bank, whose rates are fixed");
    }
    using routing = detail::stream_block::routing;
    return gnuradio::make_block_sptr<bank_block<Block>>(
        name, std::make_unique<bank_stream>(job, true), tags,
        job.synthesis ? routing::all_to_one : routing::one_to_all);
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
    return make_block<channelizer>(width == 1 ? "farrow_channelizer_fc"
                                              : "farrow_channelizer_cc",
                                   { false,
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
    return make_block<synthesizer_cc>("farrow_synthesizer_cc",
                                      { true,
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
