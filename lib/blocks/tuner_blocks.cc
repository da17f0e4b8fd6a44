// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/block_of.h"
#include "kernel/tuners/tuner_stream.h"

#include <gnuradio/farrow/tuner_bank.h>

namespace gr::farrow {

template <class In>
stream_options tuner_bank<In>::usual_stream_options()
{
    stream_options usual;
    usual.batch_time = 0.01;
    return usual;
}

template <class In>
typename tuner_bank<In>::sptr tuner_bank<In>::make(double input_rate,
                                                   const std::vector<channel>& channels,
                                                   double attenuation_db,
                                                   double ripple_db,
                                                   const tuner_options& options,
                                                   const stream_options& tags)
{
    detail::refuse_follow_rx_rate(tags, "a tuner bank, whose rates are fixed");
    constexpr auto samples = detail::widths::of<In, gr_complex>();
    auto kernel = std::make_unique<detail::tuner_stream>(detail::tuner_job{
        samples.in, input_rate, channels, attenuation_db, ripple_db, options });
    auto& warning = kernel->control()->warning;
    auto block = detail::make_block<tuner_bank>(detail::block_name("tuner_bank", samples),
                                                std::move(kernel), tags);
    block->add_freq_port();
    warning.send_to(block->warner());
    return block;
}

template class tuner_bank<float>;
template class tuner_bank<gr_complex>;

} // namespace gr::farrow
