// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stream/block_kernel.h"

#include <gnuradio/io_signature.h>

namespace gr::farrow::detail {

inline gr::io_signature::sptr signature_of(const port_list::side& ports)
{
    const auto count = static_cast<int>(ports.sizes.size());
    return gr::io_signature::makev(count - ports.optional, count, ports.sizes);
}

} // namespace gr::farrow::detail
