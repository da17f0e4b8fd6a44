// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/scheduler/downstream.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>

namespace gr::farrow::detail {

void downstream::attach(gr::block& block)
{
    *this = {};
    follow(block, {}, 1, 0);
}

void downstream::follow(gr::block& block, const path& before, double scale, double needed)
{
    constexpr size_t most_paths = 256; // forks that meet again multiply them
    const auto buffers = block.detail();
    for (int port = 0; port < buffers->noutputs(); ++port) {
        const auto buffer = buffers->output(port);
        for (size_t i = 0; i < buffer->nreaders(); ++i) {
            const auto next = buffer->reader(i)->link();
            const auto inputs = next->detail();
            path longer = before;
            for (int k = 0; inputs && k < inputs->ninputs(); ++k) {
                if (inputs->input(k).get() == buffer->reader(i)) {
                    longer.push_back({ inputs->input(k), scale });
                }
            }
            if (longer.size() == before.size()) { // it has left the flowgraph
                continue;
            }
            const double rate = next->fixed_rate() ? next->relative_rate() : 1;
            const double more =
                scale * (next->output_multiple() / rate + next->history());
            if (next->fixed_rate() && inputs->noutputs() > 0 &&
                d_paths.size() < most_paths) {
                follow(*next, longer, scale / rate, needed + more);
            } else {
                d_paths.push_back(std::move(longer));
                d_needed = std::max(d_needed, needed + more);
                d_has_unknown_end = d_has_unknown_end || !next->fixed_rate();
            }
        }
    }
}

double downstream::queued() const
{
    double most = 0;
    for (const path& one : d_paths) {
        double sum = 0;
        for (const link& each : one) {
            const gr::thread::scoped_lock lock(*each.reader->mutex());
            sum += each.scale * each.reader->items_available();
        }
        most = std::max(most, sum);
    }
    return most;
}

} // namespace gr::farrow::detail
