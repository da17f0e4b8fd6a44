// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/scheduler/port_changes.h"

#include "blocks/scheduler/releases.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>

#include <memory>

namespace gr::farrow::detail {

namespace {

void keep_first_inputs(gr::block& block, int inputs)
{
    const auto old = block.detail();
    const auto fewer = gr::make_block_detail(inputs, old->noutputs());
    for (int port = 0; port < inputs; ++port) {
        fewer->set_input(port, old->input(port));
    }
    for (int port = 0; port < old->noutputs(); ++port) {
        fewer->set_output(port, old->output(port));
    }
    block.set_detail(fewer);
}

} // namespace

void follow_port_changes(gr::block& block, gr::logger& log, int inputs, int outputs)
{
    const auto old = block.detail();
    if (!old || (inputs == old->ninputs() && outputs == old->noutputs()) ||
        !may_use(internal::port_swap, log)) {
        return;
    }
    // An empty port means that an earlier unlock() took the block out of the graph.
    if (inputs >= old->ninputs() || !old->input(inputs)) {
        block.set_detail(nullptr); // unlock() makes new ports for a block that has none
        return;
    }
    // unlock() first empties the port that has gone, which must still exist, and then
    // reads every port, when it must not. The end of that port's reader is the only point
    // between the two.
    auto reader = old->input(inputs);
    gr::buffer_reader* const pointer = reader.get();
    old->set_input(
        inputs,
        { pointer, [reader, inputs, was = std::weak_ptr(old),
                    owner = block.weak_from_this()](gr::buffer_reader*) {
             const auto alive = std::dynamic_pointer_cast<gr::block>(owner.lock());
             if (alive && !was.expired()) { // a plain start() replaces all the ports
                 keep_first_inputs(*alive, inputs);
             }
         } });
}

void drop_stale_inputs(gr::block& block, int inputs)
{
    if (inputs < block.detail()->ninputs() && is_known_here(internal::port_swap)) {
        keep_first_inputs(block, inputs);
    }
}

} // namespace gr::farrow::detail
