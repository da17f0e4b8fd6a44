// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/farrow/any_filter.h>
#include <gnuradio/farrow/live_rate.h>
#include <gnuradio/farrow/rate_options.h>
#include <gnuradio/farrow/stream_options.h>

namespace gr::farrow {

/// kernel::decimator as a block, with tags, commands, bursts and the tail.
template <class T>
class FARROW_API decimator : public virtual gr::block, public live_rate
{
public:
    using sptr = std::shared_ptr<decimator>;

    /// \throws std::invalid_argument naming the argument that is bad
    static sptr make(double input_rate,
                     double output_rate,
                     const any_filter& filter = filter_spec(),
                     const rate_options& options = {},
                     const stream_options& tags = {});

protected:
    using live_rate::live_rate;
};

using decimator_cc = decimator<gr_complex>;
using decimator_ff = decimator<float>;

} // namespace gr::farrow
