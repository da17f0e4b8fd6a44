// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/tags/input_tags.h"

#include <algorithm>

namespace gr::farrow::detail {

void input_tags::attach(size_t inputs, size_t outputs, int64_t consumed, uint64_t offset)
{
    d_inputs = inputs;
    d_outputs = outputs;
    d_shift = static_cast<int64_t>(offset) - consumed;
    d_fetched_end = consumed;
    tags.clear();
    stops.clear();
}

void input_tags::fetch(int64_t end)
{
    if (end <= d_fetched_end) {
        return;
    }
    for (size_t port = 0; port < d_inputs; ++port) {
        d_read(d_fetched, port, offset_of(d_fetched_end), offset_of(end));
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
void input_tags::route(carried_tag tag)
{
    if (tag.is_command) {
        tags.add(std::move(tag));
    } else if (d_routing == port_list::routing::parallel) {
        // Another block's command on a control port goes on with the first signal.
        tag.port = tag.port < d_signals ? tag.port : 0;
        tags.add(std::move(tag));
    } else if (d_routing == port_list::routing::one_to_all) {
        const size_t end = std::min((tag.port + 1) * d_share, d_outputs);
        for (tag.port *= d_share; tag.port < end; ++tag.port) {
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
