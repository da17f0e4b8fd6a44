// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/scheduler/input_ports.h"

#include "blocks/scheduler/metered_buffer.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>

#include <algorithm>
#include <climits>

namespace gr::farrow::detail {

void input_ports::attach(gr::block& block)
{
    const auto detail = block.detail();
    d_readers.clear();
    for (int port = 0; port < detail->ninputs(); ++port) {
        d_readers.push_back(detail->input(port).get());
    }
}

size_t input_ports::smallest_buffer() const
{
    size_t items = SIZE_MAX;
    for (const auto* reader : d_readers) {
        items = std::min<size_t>(items, reader->max_possible_items_available());
    }
    return items;
}

input_ports::state input_ports::look() const
{
    state all{ INT_MAX, false, false };
    for (auto* reader : d_readers) {
        const gr::thread::scoped_lock lock(*reader->mutex());
        const int available = reader->items_available();
        all = { std::min(all.available, available), all.any_done || reader->done(),
                all.over || (reader->done() && available == 0) };
    }
    return all;
}

input_ports::port_state input_ports::look(size_t port) const
{
    gr::buffer_reader& reader = *d_readers[port];
    const gr::thread::scoped_lock lock(*reader.mutex());
    const int available = reader.items_available();
    return { available, reader.done(), 2 * available >= present_size(*reader.buffer()) };
}

bool input_ports::is_half_full() const
{
    for (size_t port = 0; port < size(); ++port) {
        if (look(port).is_half_full) {
            return true;
        }
    }
    return false;
}

bool input_ports::is_done(size_t port) const { return look(port).is_done; }

bool has_finished(const gr::block& block) { return block.detail()->done(); }

} // namespace gr::farrow::detail
