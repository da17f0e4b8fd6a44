// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/farrow/any_filter.h>
#include <gnuradio/farrow/rate_options.h>
#include <gnuradio/farrow/stream_options.h>
#include <gnuradio/farrow/tuning.h>

namespace gr::farrow {

/// kernel::bandpass as a block, with tags, commands, bursts and the tail.
template <class In, class Out>
class FARROW_API bandpass : public virtual gr::block, public live_rate, public live_tuning
{
public:
    using sptr = std::shared_ptr<bandpass>;

    /// \throws std::invalid_argument naming the argument that is bad
    static sptr make(double input_rate,
                     double output_rate,
                     double center_freq,
                     const any_filter& filter = filter_spec(),
                     bool translate = false,
                     bool from_baseband = false,
                     const modulator_options& carrier = {},
                     const rate_options& options = {},
                     const stream_options& tags = {});

protected:
    explicit bandpass(const std::shared_ptr<detail::rate_control>& control)
        : live_rate(control), live_tuning(control)
    {
    }
};

using bandpass_cc = bandpass<gr_complex, gr_complex>;
using bandpass_cf = bandpass<gr_complex, float>;
using bandpass_fc = bandpass<float, gr_complex>;
using bandpass_ff = bandpass<float, float>;

} // namespace gr::farrow
