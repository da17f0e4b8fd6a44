// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/scheduler/stream_graph.h"

// What the blocks beside ours are used to.
namespace gr::farrow::detail {

/// Whether a block is known to be right on calls of any size. Some have room for no more
/// than GNU Radio's usual buffers can bring.
bool takes_large_calls(const stream_graph::node& node);

/// Whether it is a Selector or a Copy, which may pass nothing on for a while.
bool switches_paths(const stream_graph::node& node);

/// The items that a port's buffer would hold if our blocks had asked for nothing.
int usual_size(const stream_graph& graph, const stream_graph::node& writer, int port);

} // namespace gr::farrow::detail
