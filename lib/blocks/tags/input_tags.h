// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/tags/tag_keys.h"
#include "blocks/tags/tag_queue.h"
#include "kernel/stream/block_kernel.h"

#include <functional>

namespace gr::farrow::detail {

/// The tags that wait at a block's inputs, on their way to its outputs. Inputs are
/// numbered by the block's own count, since unlock() zeroes the scheduler's.
class input_tags
{
public:
    /// gr::block::get_tags_in_range, which only the block itself may call.
    using reader = std::function<void(
        std::vector<gr::tag_t>& found, size_t port, uint64_t begin, uint64_t end)>;
    /// Says whether the block must read a tag before it consumes that sample. It also
    /// sets `is_command`.
    using stop_test = std::function<bool(carried_tag&)>;

    input_tags(const port_list& ports, reader read, stop_test must_read)
        : d_routing(ports.tags), d_signals(ports.outputs.sizes.size()),
          d_share(d_signals / ports.inputs.sizes.size()), d_read(std::move(read)),
          d_must_read(std::move(must_read))
    {
    }

    /// After a start, with the ports that are connected. The scheduler has dropped the
    /// input that was waiting, so its tags go too. `offset` is its number for `consumed`.
    void attach(size_t inputs, size_t outputs, int64_t consumed, uint64_t offset);
    /// The scheduler's number for an input.
    uint64_t offset_of(int64_t input) const
    {
        return static_cast<uint64_t>(input + d_shift);
    }

    /// Fetches the tags before `end`.
    void fetch(int64_t end);

    tag_queue tags; ///< on inputs that are not consumed yet, one for each output port
    queue<int64_t> stops; ///< those inputs whose tags must be read first

private:
    void route(carried_tag tag);

    port_list::routing d_routing;
    size_t d_signals; // with parallel routing, an input past these is a control port
    size_t d_share;   // with one_to_all, the outputs of each input
    reader d_read;
    stop_test d_must_read;
    tag_keys d_keys;

    size_t d_inputs = 0;
    size_t d_outputs = 0;
    int64_t d_shift = 0; // the scheduler's count less ours
    int64_t d_fetched_end = 0;
    std::vector<gr::tag_t> d_fetched;
    std::vector<carried_tag> d_sorted;
};

} // namespace gr::farrow::detail
