// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/block_of.h"
#include "kernel/combiner/combiner_stream.h"

#include <gnuradio/farrow/combiner.h>

namespace gr::farrow {

template <class Out>
typename combiner<Out>::sptr combiner<Out>::make(double output_rate,
                                                 const std::vector<carrier>& carriers,
                                                 double attenuation_db,
                                                 double ripple_db,
                                                 const combiner_options& options,
                                                 const stream_options& tags)
{
    detail::refuse_follow_rx_rate(tags, "a combiner, whose rates are fixed");
    constexpr auto samples = detail::widths::of<gr_complex, Out>();
    const auto control = std::make_shared<detail::combiner_control>(detail::combiner_job{
        samples.out, output_rate, carriers, attenuation_db, ripple_db, options });
    auto block = gnuradio::make_block_sptr<detail::merge_block_of<combiner>>(
        detail::block_name("combiner", samples), control,
        std::make_unique<detail::combiner_stream>(control), tags);
    control->warning.send_to(block->warner());
    return block;
}

template class combiner<float>;
template class combiner<gr_complex>;

} // namespace gr::farrow
