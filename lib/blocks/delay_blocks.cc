// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/block_of.h"
#include "kernel/delay/delay_stream.h"

#include <gnuradio/farrow/delay.h>

namespace gr::farrow {

template <class T>
typename fractional_delay<T>::sptr fractional_delay<T>::make(double delay,
                                                             double max_delay,
                                                             const any_filter& filter,
                                                             const delay_options& options,
                                                             const stream_options& tags)
{
    constexpr auto samples = detail::widths::of<T, T>();
    detail::refuse_follow_rx_rate(tags, "delay, which counts in samples");
    const auto control = std::make_shared<detail::delay_control>(delay, max_delay, filter,
                                                                 options, samples.in);
    return detail::make_block<fractional_delay>(
        detail::block_name("delay", samples), control,
        detail::delay_stream::make(control, true), tags);
}

template class fractional_delay<float>;
template class fractional_delay<gr_complex>;

} // namespace gr::farrow
