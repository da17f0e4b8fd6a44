// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/tags/tag_keys.h"
#include "blocks/tags/tag_queue.h"
#include "kernel/stream/block_kernel.h"

#include <gnuradio/block.h>
#include <gnuradio/buffer_reader.h>

#include <functional>

namespace gr::farrow::detail {

/// What waits at a block's inputs: samples, and tags on their way to its outputs. Inputs
/// are numbered by the block's own count, since unlock() zeroes the scheduler's.
class input_ports
{
public:
    /// Says whether the block must read a tag before it consumes that sample.
    using stop_test = std::function<bool(const carried_tag&)>;

    input_ports(const port_list& ports, stop_test must_read)
        : d_routing(ports.tags), d_signals(ports.outputs.sizes.size()),
          d_must_read(std::move(must_read))
    {
        d_readers.reserve(ports.inputs.sizes.size());
    }

    /// After a start. The scheduler has dropped the input that was waiting, so its tags
    /// go too.
    void attach(gr::block& block, int64_t consumed);
    size_t size() const { return d_readers.size(); }
    size_t smallest_buffer() const;
    /// The scheduler's number for an input.
    uint64_t offset_of(int64_t input) const
    {
        return static_cast<uint64_t>(input + d_shift);
    }

    struct state {
        int available; ///< on every port
        bool any_done; ///< a writer, or another of its readers, has finished
        bool over;     ///< and that port is empty
    };
    state look() const;
    bool is_done(size_t port) const;

    /// Fetches the tags before `end`.
    void fetch(int64_t end);

    tag_queue tags; ///< on inputs that are not consumed yet, one for each output port
    queue<int64_t> stops; ///< those inputs whose tags must be read first

private:
    void route(carried_tag tag);

    port_list::routing d_routing;
    size_t d_signals; // with parallel routing, an input past these is a control port
    stop_test d_must_read;
    tag_keys d_keys;

    std::vector<gr::buffer_reader*> d_readers;
    size_t d_outputs = 0;
    long d_block_id = 0;
    int64_t d_shift = 0; // the scheduler's count less ours
    int64_t d_fetched_end = 0;
    std::vector<gr::tag_t> d_fetched;
    std::vector<carried_tag> d_sorted;
};

} // namespace gr::farrow::detail
