// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/scheduler/input_ports.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>

#include <climits>

namespace gr::farrow::detail {

void input_ports::attach(gr::block& block, int64_t consumed)
{
    const auto detail = block.detail();
    d_readers.clear();
    for (int port = 0; port < detail->ninputs(); ++port) {
        d_readers.push_back(detail->input(port).get());
    }
    d_outputs = detail->noutputs();
    d_block_id = block.unique_id();
    d_shift = static_cast<int64_t>(d_readers[0]->nitems_read()) - consumed;
    d_fetched_end = consumed;
    tags.clear();
    stops.clear();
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

bool input_ports::is_done(size_t port) const
{
    const gr::thread::scoped_lock lock(*d_readers[port]->mutex());
    return d_readers[port]->done();
}

void input_ports::fetch(int64_t end)
{
    if (end <= d_fetched_end) {
        return;
    }
    for (size_t port = 0; port < d_readers.size(); ++port) {
        d_readers[port]->get_tags_in_range(d_fetched, offset_of(d_fetched_end),
                                           offset_of(end), d_block_id);
        for (auto& tag : d_fetched) {
            if (port < d_signals || d_routing != port_list::routing::parallel ||
                tag.key == d_keys.command) {
                d_sorted.push_back({ static_cast<int64_t>(tag.offset) - d_shift, port,
                                     std::move(tag.key), std::move(tag.value),
                                     std::move(tag.srcid) });
            }
        }
    }
    d_fetched_end = end;
    const auto earlier = [](const carried_tag& a, const carried_tag& b) {
        return a.input < b.input;
    };
    if (!std::is_sorted(d_sorted.begin(), d_sorted.end(), earlier)) {
        std::stable_sort(d_sorted.begin(), d_sorted.end(), earlier);
    }
    for (auto& tag : d_sorted) {
        if (d_must_read(tag) && (stops.empty() || stops.back() != tag.input)) {
            stops.add(tag.input);
        }
        route(std::move(tag));
    }
    d_sorted.clear();
}

/// Queues a tag for each output that it goes to.
void input_ports::route(carried_tag tag)
{
    if (d_routing == port_list::routing::parallel || tag.key == d_keys.command) {
        tags.add(std::move(tag));
    } else if (d_routing == port_list::routing::one_to_all) {
        for (; tag.port < d_outputs; ++tag.port) {
            tags.add(tag);
        }
    } else if (tag.port == 0 || tag.key != d_keys.rx_freq) { // each channel has its own
        for (auto other = tags.rbegin();
             tag.port > 0 && other != tags.rend() && other->input == tag.input; ++other) {
            if (other->key == tag.key && pmt::equal(other->value, tag.value)) {
                return;
            }
        }
        tag.port = 0;
        tags.add(std::move(tag));
    }
}

} // namespace gr::farrow::detail
