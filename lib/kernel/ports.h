// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>

namespace gr::farrow::detail {

/// One array of floats for each stream, from a common offset on.
template <class Float>
struct ports {
    Float* const* arrays = nullptr;
    size_t offset = 0;

    Float* operator[](size_t stream) const { return arrays[stream] + offset; }
    ports after(size_t floats) const { return { arrays, offset + floats }; }
};

using in_ports = ports<const float>;
using out_ports = ports<float>;

constexpr int max_streams = 256;

/// What every sample of a rate change is made of.
struct format {
    size_t width; ///< floats in a sample
    size_t streams;
};

} // namespace gr::farrow::detail
