// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/farrow/any_filter.h>
#include <gnuradio/farrow/live_bank.h>
#include <gnuradio/farrow/stream_options.h>

namespace gr::farrow {

/// Takes the listed channels out of a wide signal, each to 0 Hz and at any rate. As a
/// block, it carries tags, commands and bursts through, and sends its tail.
template <class In>
class FARROW_API channelizer : public virtual gr::block, public live_bank
{
public:
    /// The pointer that a flowgraph holds.
    using sptr = std::shared_ptr<channelizer>;

    /// Makes the block.
    /// \param input_rate the wide signal's sample rate
    /// \param channel_spacing the distance between neighbouring channels. The wide rate
    ///     is from 2 to 65536 times this
    /// \param output_rate the sample rate of each channel
    /// \param channels signed numbers, one for each stream. Channel c is centred on c *
    ///     channel_spacing + grid_offset
    /// \param filter a filter_spec to meet, with edges as fractions of the lower of the
    ///     spacing and the channels' rate, or a filter whose segments last 1 /
    ///     channel_spacing
    /// \param options the settings that most uses leave alone
    /// \param tags how it treats tags, bursts and buffers
    /// \throws std::invalid_argument naming the argument that is bad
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

/// Complex in, complex out.
using channelizer_cc = channelizer<gr_complex>;
/// Real in, complex out.
using channelizer_fc = channelizer<float>;

/// The channelizer's reverse: puts signals on the listed channels of a wide one. As a
/// block, it carries tags, commands and bursts through, and sends its tail.
class FARROW_API synthesizer_cc : public virtual gr::block, public live_bank
{
public:
    /// The pointer that a flowgraph holds.
    using sptr = std::shared_ptr<synthesizer_cc>;

    /// Makes the block.
    /// \param input_rate the sample rate of each channel
    /// \param channel_spacing the distance between neighbouring channels. The wide rate
    ///     is from 2 to 65536 times this
    /// \param output_rate the wide signal's sample rate
    /// \param channels signed numbers, one for each stream. Channel c is centred on c *
    ///     channel_spacing + grid_offset
    /// \param filter a filter_spec to meet, with edges as fractions of the lower of the
    ///     spacing and the channels' rate, or a filter whose segments last 1 /
    ///     channel_spacing
    /// \param options the settings that most uses leave alone
    /// \param tags how it treats tags, bursts and buffers
    /// \throws std::invalid_argument naming the argument that is bad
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
