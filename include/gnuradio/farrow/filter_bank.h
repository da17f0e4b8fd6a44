// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/farrow/any_filter.h>
#include <gnuradio/farrow/live_bank.h>
#include <gnuradio/farrow/stream_options.h>

// The kernels of <gnuradio/farrow/kernel/filter_bank.h> as blocks, with tags, commands,
// bursts and the tail. Each `make` throws std::invalid_argument naming the argument that
// is bad.
namespace gr::farrow {

template <class In>
class FARROW_API channelizer : public virtual gr::block, public live_bank
{
public:
    using sptr = std::shared_ptr<channelizer>;

    static sptr make(double input_rate,
                     double channel_spacing,
                     double output_rate,
                     const std::vector<int>& channels,
                     const any_filter& filter = filter_spec(),
                     const bank_options& options = {},
                     const stream_options& tags = {});

protected:
    using live_bank::live_bank;
};

using channelizer_cc = channelizer<gr_complex>;
using channelizer_fc = channelizer<float>;

class FARROW_API synthesizer_cc : public virtual gr::block, public live_bank
{
public:
    using sptr = std::shared_ptr<synthesizer_cc>;

    static sptr make(double input_rate,
                     double channel_spacing,
                     double output_rate,
                     const std::vector<int>& channels,
                     const any_filter& filter = filter_spec(),
                     const bank_options& options = {},
                     const stream_options& tags = {});

protected:
    using live_bank::live_bank;
};

} // namespace gr::farrow
