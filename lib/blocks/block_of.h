// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/merging/merge_block.h"
#include "blocks/scheduler/signature.h"
#include "blocks/stream_block.h"

namespace gr::farrow::detail {

/// "farrow_resampler_cc", and the like.
inline std::string block_name(const std::string& family, widths samples)
{
    const auto letter = [](size_t width) { return width == 1 ? 'f' : 'c'; };
    return "farrow_" + family + '_' + letter(samples.in) + letter(samples.out);
}

/// A public block class, made whole by a kernel.
template <class Block>
class block_of final : public Block, public stream_block
{
public:
    template <class Control>
    block_of(const std::string& name,
             const Control& control,
             std::unique_ptr<block_kernel> kernel,
             const stream_options& tags)
        : gr::block(name,
                    signature_of(kernel->ports().inputs),
                    signature_of(kernel->ports().outputs)),
          Block(control), stream_block(std::move(kernel), tags)
    {
    }
};

template <class Block, class Control>
std::shared_ptr<block_of<Block>> make_block(const std::string& name,
                                            const Control& control,
                                            std::unique_ptr<block_kernel> kernel,
                                            const stream_options& tags)
{
    return gnuradio::make_block_sptr<block_of<Block>>(name, control, std::move(kernel),
                                                      tags);
}

/// The same for a kernel that has its control.
template <class Block, class Kernel>
std::shared_ptr<block_of<Block>> make_block(const std::string& name,
                                            std::unique_ptr<Kernel> kernel,
                                            const stream_options& tags)
{
    const auto control = kernel->control();
    return make_block<Block>(name, control, std::move(kernel), tags);
}

/// A public block class, made whole by a merger.
template <class Block>
class merge_block_of final : public Block, public merge_block
{
public:
    template <class Control>
    merge_block_of(const std::string& name,
                   const Control& control,
                   std::unique_ptr<merger> kernel,
                   const stream_options& tags)
        : gr::block(name,
                    signature_of({ std::vector(kernel->inputs(),
                                               kernel->decoder().item_sizes()[0]) }),
                    signature_of({ kernel->encoder().item_sizes() })),
          Block(control), merge_block(std::move(kernel), tags)
    {
    }
};

/// For a block whose rates are fixed. `why` ends the error's text.
inline void refuse_follow_rx_rate(const stream_options& tags, const std::string& why)
{
    if (tags.follow_rx_rate) {
        reject("follow_rx_rate", "true", "false in " + why);
    }
}

} // namespace gr::farrow::detail
